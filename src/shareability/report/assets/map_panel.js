// Joins the map, its layers and its controls.
(() => {
  "use strict";
  const data = JSON.parse(element("map-data").textContent);
  const city = new City(data);
  const streetsOnly = { words: "", legend: [], draw: (pen, map) => city.drawStreets(pen, map), describe: () => null };
  let layer = streetsOnly;

  const content = {
    draw(pen, map) {
      layer.draw(pen, map);
      city.drawLabels(pen, map);
      layer.drawOnTop?.(pen, map);
      city.drawLocator(pen, map);
    },
    // The first line of a tip says where the reader is pointing. A cab moves on, so its tip has no such line.
    describe(x, y, reach) {
      const street = city.streetAt(x, y, reach);
      const found = layer.describe(x, y, reach, street);
      if (found?.place) return found;
      if (!found && street === null) return null;
      const lines = [city.whereIs(x, y, street), found?.words];
      return { ...found, words: lines.filter(Boolean).join("\n") };
    },
  };

  element("map-panel").hidden = false;
  const map = new ZoomableMap({ canvas: element("map"), tip: element("map-tip"), hint: element("map-hint"), whole: city.box, content });
  const makers = { traffic: trafficLayer, places: placesLayer, districts: districtsLayer, rides: ridesLayer, replay: replayLayer };
  const tabs = [...document.querySelectorAll("#layers input")];
  const layers = Object.fromEntries(tabs.map(({ value }) => [value, makers[value](data, city, map, explainLayer)]));

  function legendEntry({ colour, width, dot, words }) {
    const entry = document.createElement("li");
    if (colour) {
      const sample = entry.appendChild(document.createElement("span"));
      if (dot) Object.assign(sample, { className: "dot", style: `border: ${dot}px solid ${colour}` });
      else sample.style.borderTop = `${Math.max(width, 2)}px solid ${colour}`;
    }
    entry.append(words);
    return entry;
  }

  function explainLayer() {
    const entries = layer.title ? [{ words: layer.title }, ...layer.legend] : layer.legend;
    element("map-words").textContent = layer.words;
    element("map-legend").replaceChildren(...entries.map(legendEntry));
  }

  // The view is left as it is, so that the layers can be compared.
  function showLayer(name) {
    layer.leave?.();
    layer = layers[name] ?? streetsOnly;
    layer.enter?.();
    for (const tab of tabs) tab.checked = tab.value === name;
    for (const controls of document.querySelectorAll(".map-controls")) controls.hidden = controls.id !== `${name}-controls`;
    remember({ layer: name });
    explainLayer();
    map.refresh();
  }

  element("layers").addEventListener("change", ({ target }) => showLayer(target.value));
  element("zoom-in").addEventListener("click", () => map.zoomBy(2));
  element("zoom-out").addEventListener("click", () => map.zoomBy(0.5));
  element("zoom-all").addEventListener("click", () => map.show());
  for (const link of document.querySelectorAll("[data-layer]")) {
    link.hidden = false;
    link.addEventListener("click", () => showLayer(link.dataset.layer));
  }
  showLayer(choices.layer in layers ? choices.layer : tabs[0]?.value);
})();
