// What every layer of the map has: the streets, the districts' outlines, their names, and the locator.
"use strict";

const indices = (values) => values.map((_, index) => index);

// Returns the candidate with the least distance, or null if none is within reach.
function nearest(candidates, distance, reach) {
  let best = null;
  for (const candidate of candidates) {
    const metres = distance(candidate);
    if (metres < reach) [best, reach] = [candidate, metres];
  }
  return best;
}

// A line is a list of points, and a point is [x, y] in metres.
function distanceFromLine(line, x, y) {
  let least = Math.hypot(x - line[0][0], y - line[0][1]);
  for (let step = 1; step < line.length; step++) {
    const [[x0, y0], [x1, y1]] = [line[step - 1], line[step]];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const along = Math.max(0, Math.min(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 1));
    least = Math.min(least, Math.hypot(x - x0 - along * dx, y - y0 - along * dy));
  }
  return least;
}

// Returns the point that lies a share of the way along a line, from 0 to 1.
function pointAlong(line, share) {
  const lengths = line.slice(1).map(([x, y], step) => Math.hypot(x - line[step][0], y - line[step][1]));
  let remaining = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [step, length] of lengths.entries()) {
    if (remaining < length) return line[step].map((from, axis) => from + (remaining / length) * (line[step + 1][axis] - from));
    remaining -= length;
  }
  return line.at(-1);
}

function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(...line[0]);
    for (const point of line.slice(1)) path.lineTo(...point);
  }
  return path;
}

// Lines grow thicker as the reader zooms in.
const grown = (widthPx, map) => widthPx * Math.min(Math.max(Math.sqrt(map.scale * 20), 0.7), 3);

class City {
  static LOCATOR_PX = 104;
  static STREET_FONT = "11px system-ui, sans-serif";
  static DISTRICT_FONT = "600 12px system-ui, sans-serif";

  // The data is that of layers.py.
  constructor({ origin, nodes, streets, districts }) {
    Object.assign(this, { origin, streets });
    this.nodes = nodes.x.map((x, node) => [x, nodes.y[node]]);
    this.lines = indices(streets.a).map((street) => this.#lineOf(street));
    this.everyStreet = indices(this.lines);
    this.path = pathOf(this.lines);
    this.box = boxAround(this.lines.flat());
    this.districts = (districts?.outlines ?? []).map((district) => ({ ...district, path: pathOf(district.rings) }));
    this.probe = document.createElement("canvas").getContext("2d");

    this.streetsByName = streets.names.map(() => []);
    this.streetByEnds = new Map();
    for (const street of this.everyStreet) {
      this.streetsByName[streets.name[street]]?.push(street);
      this.streetByEnds.set(`${streets.a[street]} ${streets.b[street]}`, street);
    }
  }

  #lineOf(street) {
    const [start, end] = [this.nodes[this.streets.a[street]], this.nodes[this.streets.b[street]]];
    const bends = this.streets.bends[street];
    const line = [start];
    for (let index = 0; index < bends.length; index += 2) line.push([start[0] + bends[index], start[1] + bends[index + 1]]);
    return [...line, end];
  }

  // Returns the line of the street from one intersection to the next.
  lineBetween(from, to) {
    const forwards = this.lines[this.streetByEnds.get(`${from} ${to}`)];
    const backwards = this.lines[this.streetByEnds.get(`${to} ${from}`)];
    if (from === to || !(forwards || backwards)) return [this.nodes[from], this.nodes[to]];
    return forwards ?? backwards.toReversed();
  }

  // Returns the line through a list of intersections.
  lineThrough(route) {
    return [this.nodes[route[0]], ...route.slice(1).flatMap((node, step) => this.lineBetween(route[step], node).slice(1))];
  }

  streetAt(x, y, reach) {
    return nearest(this.everyStreet, (street) => distanceFromLine(this.lines[street], x, y), reach);
  }

  // The districts are sorted from large to small, so this finds one that lies within another.
  districtAt(x, y) {
    const index = this.districts.findLastIndex(({ path }) => this.probe.isPointInPath(path, x, y));
    return index < 0 ? null : index;
  }

  // Says where a point is: on which street and in which district, or else at what latitude and longitude.
  whereIs(x, y, street) {
    const names = [this.streets.names[this.streets.name[street]], this.districts[this.districtAt(x, y)]?.name];
    if (names.some(Boolean)) return names.filter(Boolean).join(", ");
    const lat = this.origin.lat + y * this.origin.lat_per_m;
    const lon = ((this.origin.lon + x * this.origin.lon_per_m + 540) % 360) - 180;
    return `${Math.abs(lat).toFixed(4)}° ${lat < 0 ? "S" : "N"} ${Math.abs(lon).toFixed(4)}° ${lon < 0 ? "W" : "E"}`;
  }

  drawStreets(pen, map, colour = "#d3d7da") {
    map.stroke(pen, this.path, colour, grown(0.7, map));
  }

  // Draws the districts' outlines, and the names of districts and streets.
  drawLabels(pen, map) {
    for (const { path } of this.districts) map.stroke(pen, path, "#6b4c8a", grown(0.7, map), [6, 4]);
    // A replay draws the same view many times a second.
    const view = [map.x, map.y, map.scale, map.width, map.height, element("map-legend").textContent].join();
    if (view !== this.labelledView) {
      [this.labelledView, this.labels] = [view, this.#placeLabels(pen, map)];
      map.canvas.dataset.labels = JSON.stringify(this.labels.map(({ text }) => text));
    }
    for (const label of this.labels) City.#drawLabel(pen, label);
  }

  // Districts come first, and then the streets by importance. A label is left out if it has no free place.
  #placeLabels(pen, map) {
    const labels = [];
    const isFree = City.#keeperOfRoom(map);
    pen.font = City.DISTRICT_FONT;
    for (const { name, x, y, rings } of this.districts) {
      const width = pen.measureText(name).width;
      const label = { text: name, left: map.left(x), top: map.top(y), angle: 0, width, font: pen.font, colour: "#4d3168" };
      if (boxAround(rings.flat()).width * map.scale > 0.6 * width && isFree(label)) labels.push(label);
    }
    pen.font = City.STREET_FONT;
    const most = labels.length + Math.min(4 + 7 * Math.log2(map.zoom), 40);
    for (const [rank, text] of this.streets.names.entries()) {
      if (labels.length >= most) break;
      const inView = this.streetsByName[rank].filter((street) => this.#isInView(street, map));
      if (!inView.length) continue;
      const width = pen.measureText(text).width;
      const places = this.#placesForLabel(inView, width, map);
      const label = places.map((place) => ({ ...place, text, width, font: pen.font, colour: INK })).find(isFree);
      if (label) labels.push(label);
    }
    return labels;
  }

  #isInView(street, map) {
    return this.lines[street].some((point) => map.isInView(...point));
  }

  // Returns where a name could lie along its streets, nearest to the middle of the view first.
  #placesForLabel(streets, widthPx, map) {
    const lines = streets.map((street) => this.lines[street]);
    const extent = boxAround(lines.flat());
    if (Math.hypot(extent.width, extent.height) * map.scale < 1.2 * widthPx) return [];
    const places = lines.map((line) => {
      const [[x0, y0], [x, y], [x1, y1]] = [0.3, 0.5, 0.7].map((share) => pointAlong(line, share));
      // The arctangent of the slope keeps the text upright. Text that is nearly vertical always reads upwards.
      const angle = -Math.atan((y1 - y0) / (x1 - x0 || 1e-9));
      return { left: map.left(x), top: map.top(y), angle: angle > 1.45 ? angle - Math.PI : angle };
    });
    const fromMiddle = ({ left, top }) => Math.hypot(left - map.width / 2, top - map.height / 2);
    return places.sort((a, b) => fromMiddle(a) - fromMiddle(b));
  }

  // Returns a function that tells whether a label is clear of the edges and of earlier labels, and if so
  // takes its room. A label's room is a row of points along it.
  static #keeperOfRoom(map) {
    const GAP_PX = 17;
    const taken = [];
    const legend = element("map-legend");
    const isCovered = ([left, top]) =>
      (left < legend.offsetWidth + GAP_PX && top < legend.offsetHeight + GAP_PX) ||
      (left > map.width - City.LOCATOR_PX - GAP_PX && top < City.LOCATOR_PX + GAP_PX && map.zoom > 1.01) ||
      (left > map.width - 64 && top > map.height - 160) ||
      (left < 110 && top > map.height - 40);
    const isInside = ([left, top]) => left > 8 && top > 8 && left < map.width - 8 && top < map.height - 8;
    const isClear = ([left, top]) => taken.every((other) => Math.hypot(left - other[0], top - other[1]) > GAP_PX);
    return ({ left, top, angle, width }) => {
      const steps = Math.ceil(width / 10);
      const offsets = Array.from({ length: steps + 1 }, (_, step) => (step / steps - 0.5) * width);
      const room = offsets.map((offset) => [left + offset * Math.cos(angle), top + offset * Math.sin(angle)]);
      const isFree = room.every((point) => isInside(point) && !isCovered(point) && isClear(point));
      if (isFree) taken.push(...room);
      return isFree;
    };
  }

  static #drawLabel(pen, { text, left, top, angle, width, font, colour }) {
    pen.save();
    pen.translate(left, top);
    pen.rotate(angle);
    Object.assign(pen, { font, fillStyle: colour, strokeStyle: "#ffffffdd", lineWidth: 12, textAlign: "center", textBaseline: "middle" });
    pen.stroke(new Path2D(`M${3 - width / 2} -0.5H${width / 2 - 3}`));
    pen.fillText(text, 0, 0);
    pen.restore();
  }

  // The locator is a small map of the whole city, with a frame around the part that is in view.
  drawLocator(pen, map) {
    if (map.zoom <= 1.01) return;
    const side = City.LOCATOR_PX;
    const scale = (0.92 * side) / Math.max(this.box.width, this.box.height);
    this.locator ??= this.#paintWholeCity(side, scale);
    pen.save();
    pen.translate(map.width - side - 6, 6);
    pen.drawImage(this.locator, 0, 0, side, side);
    Object.assign(pen, { strokeStyle: "#555c61", lineWidth: 1 }).strokeRect(0, 0, side, side);
    pen.clip(new Path2D(`M0 0h${side}v${side}H0z`));
    const [left, top] = [side / 2 + (map.x - this.box.x) * scale, side / 2 - (map.y - this.box.y) * scale];
    const [width, height] = [map.width, map.height].map((px) => Math.max((px / map.scale) * scale, 4));
    Object.assign(pen, { strokeStyle: "#b3261e", lineWidth: 2 }).strokeRect(left - width / 2, top - height / 2, width, height);
    pen.restore();
  }

  #paintWholeCity(side, scale) {
    const DENSITY = 3;
    const canvas = Object.assign(document.createElement("canvas"), { width: DENSITY * side, height: DENSITY * side });
    const pen = canvas.getContext("2d");
    pen.scale(DENSITY, DENSITY);
    Object.assign(pen, { fillStyle: "white" }).fillRect(0, 0, side, side);
    pen.transform(scale, 0, 0, -scale, side / 2 - this.box.x * scale, side / 2 + this.box.y * scale);
    Object.assign(pen, { strokeStyle: "#8c8c8c", lineWidth: 0.25 / scale }).stroke(this.path);
    return canvas;
  }
}
