// The layers of the map that stand still, from the data of layers.py. replay.js has the one that moves.
// A layer has `words`, a `legend` with its `title`, draw(pen, map) and describe(x, y, reach, street).
// It may have drawOnTop(pen, map), which comes after the labels, and enter() and leave().
"use strict";

const [BLUE, VERMILION, GREEN, GREY] = ["#0072b2", "#d55e00", "#009e73", "#8c8c8c"];
// Whole numbers are exact, as in the tables.
const about = (value) => value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0 });

function trafficLayer({ traffic: { alone, pooled, fewest } }, city) {
  const change = pooled.map((cabs, street) => cabs - alone[street]);
  const sizes = change.map(Math.abs).filter(Boolean).sort((a, b) => a - b);
  const large = Number((sizes[Math.floor(0.93 * sizes.length)] ?? 1).toPrecision(1));
  const some = Number((large / 5).toPrecision(1));
  const classes = [
    { holds: (cabs) => cabs < -large, colour: "#00395c", width: 2.4, words: `over ${about(large)} fewer` },
    { holds: (cabs) => cabs < -some && cabs >= -large, colour: BLUE, width: 1.6, words: `${about(some)} to ${about(large)} fewer` },
    { holds: (cabs) => cabs < 0 && cabs >= -some, colour: "#9ccae6", width: 1, words: `up to ${about(some)} fewer` },
    { holds: (cabs) => cabs > 0 && cabs <= some, colour: "#f3b07c", width: 1, words: `up to ${about(some)} added` },
    { holds: (cabs) => cabs > some, colour: VERMILION, width: 1.8, words: `over ${about(some)} added` },
  ];
  for (const each of classes) {
    each.lines = city.lines.filter((_, street) => each.holds(change[street]));
    each.path = pathOf(each.lines);
  }
  const boldestLast = classes.toSorted((a, b) => a.width - b.width);
  return {
    words: "How pooling changes the cabs with riders on each street, on a mean day, in both directions together.",
    title: "Cabs a day",
    legend: classes.filter((each) => each.lines.length),
    draw(pen, map) {
      city.drawStreets(pen, map);
      for (const each of boldestLast) map.stroke(pen, each.path, each.colour, grown(each.width, map));
    },
    describe(x, y, reach, street) {
      if (street === null) return null;
      const cabs = Math.abs(change[street]);
      const share = alone[street] >= fewest ? ` (${Math.round((100 * cabs) / alone[street])}%)` : "";
      const outcome = cabs ? `${about(cabs)} ${change[street] < 0 ? "fewer" : "more"} cabs a day${share}` : "No change";
      return {
        words: `${outcome}\n${about(alone[street])} without pooling, ${about(pooled[street])} with it`,
        outline: (pen, map) => map.stroke(pen, pathOf([city.lines[street]]), INK, grown(3, map)),
      };
    },
  };
}

// Areas in the colour of their share of shared trips. areaAt(x, y) returns an area's index, or null.
function areasLayer({ words, areas, paths, areaAt, city, hasBorders = false }) {
  const { edges, colours, fewest, too_few_colour: tooFewColour } = areas.scale;
  const colourOf = (area) => {
    if (areas.trips[area] < fewest) return tooFewColour;
    return colours[edges.slice(1, -1).filter((edge) => areas.shared_trips_pct[area] >= edge).length];
  };
  const classes = colours.map((colour, index) => ({ colour, words: `${edges[index]} to ${edges[index + 1]}%` }));
  return {
    words,
    title: "Shared trips",
    legend: [...classes.toReversed(), { colour: tooFewColour, words: `under ${fewest} trips` }].map((each) => ({ ...each, width: 11 })),
    draw(pen, map) {
      map.inMetres(pen, () => paths.forEach((path, area) => Object.assign(pen, { fillStyle: colourOf(area) }).fill(path)));
      city.drawStreets(pen, map, "#a9adb066");
      if (hasBorders) for (const path of paths) map.stroke(pen, path, "white", 1.6);
    },
    describe(x, y) {
      const area = areaAt(x, y);
      if (area === null) return null;
      const [trips, shared, delay] = [areas.trips[area], areas.shared_trips_pct[area], areas.mean_delay_s[area]];
      const late = delay === null ? "" : `\nTheir mean delay is ${Math.round(delay)} s`;
      return {
        words: trips ? `${Math.round(shared)}% of ${about(trips)} trips are shared${late}` : "No trips start here",
        outline(pen, map) {
          map.stroke(pen, paths[area], "white", 5);
          map.stroke(pen, paths[area], INK, 2);
        },
      };
    },
  };
}

function placesLayer({ places: { x, y, side, areas } }, city) {
  const paths = indices(x).map((square) => new Path2D(`M${x[square] - side / 2} ${y[square] - side / 2}h${side}v${side}h${-side}z`));
  const areaAt = (east, north) => nearest(indices(x), (square) => Math.max(Math.abs(x[square] - east), Math.abs(y[square] - north)), side / 2 + 1);
  const words = `The share of trips that ride with another, by where they start, in squares of ${about(side)} m.`;
  return areasLayer({ words, areas, paths, areaAt, city });
}

function districtsLayer({ districts: { areas } }, city) {
  const paths = city.districts.map((district) => district.path);
  const words = "The share of trips that ride with another, by the district where they start.";
  return areasLayer({ words, areas, paths, areaAt: (x, y) => city.districtAt(x, y), city, hasBorders: true });
}

function ridesLayer({ rides: { rides } }, city, map, onChange) {
  const COLOURS = [BLUE, VERMILION, "#aa4499", "#8c510a", "#332288", "#882255", "#6b6b00", "#007a87", "#555c61", INK];
  const select = element("ride");
  for (const ride of rides) {
    ride.line = city.lineThrough(ride.route);
    ride.soloLines = ride.solo.map((route) => city.lineThrough(route));
  }
  // The first ride shown is one that saves more than most, without being an extreme.
  const typical = indices(rides).sort((a, b) => rides[a].saving - rides[b].saving)[Math.floor(0.75 * (rides.length - 1))];
  select.replaceChildren(...rides.map((ride, index) => new Option(ride.title, index)));
  select.value = choices.ride < rides.length ? choices.ride : typical;
  const chosen = () => rides[select.value];
  const zoomToRide = () => map.show(boxAround([chosen().line, ...chosen().soloLines].flat()));
  const isInView = (ride) => ride.line.some((point) => map.isInView(...point));
  element("zoom-ride").addEventListener("click", zoomToRide);
  select.addEventListener("change", () => {
    remember({ ride: Number(select.value) });
    onChange();
    zoomToRide();
  });

  function markStop(pen, { node, rider, isPickup }, asidePx) {
    const [x, y] = city.nodes[node];
    const [left, top, colour] = [map.left(x) + asidePx, map.top(y), COLOURS[rider % COLOURS.length]];
    Object.assign(pen, { fillStyle: isPickup ? colour : "white", strokeStyle: colour, lineWidth: 2 });
    pen.beginPath();
    if (isPickup) pen.arc(left, top, 9, 0, 2 * Math.PI);
    else pen.rect(left - 8, top - 8, 16, 16);
    pen.fill();
    pen.stroke();
    Object.assign(pen, { fillStyle: isPickup ? "white" : INK, font: "bold 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    pen.fillText(rider + 1, left, top + 1);
  }

  return {
    get words() {
      return [chosen().words, ...chosen().riders, "The rides to choose from are spread evenly over those of the busiest day."].join("\n");
    },
    title: "● pickup, □ drop-off",
    get legend() {
      const alone = chosen().solo.map((_, rider) => ({ colour: COLOURS[rider % COLOURS.length], width: 3, words: `Rider ${rider + 1} alone` }));
      return [{ colour: GREEN, width: 6, words: "The shared cab" }, ...alone];
    },
    // The view stays as it is, so a ride that passes through it is chosen if there is one.
    enter() {
      if (!isInView(chosen()) && rides.some(isInView)) select.value = rides.findIndex(isInView);
    },
    draw(pen) {
      city.drawStreets(pen, map);
      map.stroke(pen, pathOf([chosen().line]), GREEN, 6);
      chosen().soloLines.forEach((line, rider) => {
        // Each rider has a lane beside the cab's, so that all show on a street that they have in common.
        const aside = (rider % 2 ? 1 : -1) * (5 + 3 * Math.floor(rider / 2));
        pen.translate(aside, aside);
        map.stroke(pen, pathOf([line]), COLOURS[rider % COLOURS.length], 2.5, [5, 5]);
        pen.translate(-aside, -aside);
      });
    },
    drawOnTop(pen) {
      const stops = chosen().solo.flatMap((route, rider) => [
        { node: route[0], rider, isPickup: true },
        { node: route.at(-1), rider, isPickup: false },
      ]);
      stops.forEach((stop, index) => {
        // Stops at one intersection stand in a row, so that none hides another.
        const earlier = stops.slice(0, index).filter(({ node }) => node === stop.node);
        markStop(pen, stop, 19 * earlier.length);
      });
    },
    describe(x, y, reach) {
      const ride = chosen();
      const rider = nearest(indices(ride.solo), (each) => distanceFromLine(ride.soloLines[each], x, y), reach);
      if (rider !== null) return { words: ride.riders[rider] };
      return distanceFromLine(ride.line, x, y) < reach ? { words: ride.words } : null;
    },
  };
}
