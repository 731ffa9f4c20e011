// The settings to try, with their numbers and curves. A control never changes another one.
(() => {
  "use strict";
  const { rows, start, models, objectives } = JSON.parse(element("explorer-data").textContent);

  const MEASURES = { shared_trips_pct: "Shared trips", saved_time_pct: "Saved time", saved_trips_pct: "Saved trips" };
  const DASHES = { dashed: "dash", solid: "solid", dotted: "dot" };
  // The label of each control's options. If a setting was not computed, the later ones give way first.
  const CONTROLS = {
    model: (model) => models[model].title,
    k: (k) => `Up to ${k}`,
    objective: (objective) => objectives[objective] ?? objective,
    delay_s: (seconds) => (seconds >= 60 && seconds % 60 === 0 ? `${seconds} s (${seconds / 60} min)` : `${seconds} s`),
  };
  const KEYS = Object.keys(CONTROLS);
  const setting = { ...start };
  let lastChanged = "model";

  const colour = (row) => models[row.model].colours[row.k - 2];
  const percent = (value) => (typeof value === "number" ? `${value.toFixed(1)}%` : "–");
  const curveName = (row) => `${models[row.model].title}, k = ${row.k}`;
  const settingName = (row) => `${curveName(row)}, Δ = ${row.delay_s} s, to ${CONTROLS.objective(row.objective).toLowerCase()}`;
  const rowOf = (wanted) => rows.find((row) => KEYS.every((key) => row[key] === wanted[key]));

  function valuesOf(key) {
    const values = [...new Set(rows.map((row) => row[key]))];
    return typeof values[0] === "number" ? values.sort((a, b) => a - b) : values;
  }

  // Returns the computed setting that is most like the chosen one, and keeps the reader's last choice.
  function nearestRow() {
    let candidates = rows;
    for (const key of [lastChanged, ...KEYS]) {
      const gap = (row) => (typeof row[key] === "number" ? Math.abs(row[key] - setting[key]) : Number(row[key] !== setting[key]));
      const least = Math.min(...candidates.map(gap));
      candidates = candidates.filter((row) => gap(row) === least);
    }
    return candidates[0];
  }

  function curvesOf(objective) {
    const curves = new Map();
    for (const row of rows.filter((row) => row.objective === objective)) {
      curves.set(curveName(row), [...(curves.get(curveName(row)) ?? []), row]);
    }
    return [...curves.values()];
  }

  function legendEntry(curve, chosen) {
    const [entry, line] = [document.createElement("li"), document.createElement("span")];
    line.style.borderTopStyle = models[curve[0].model].line;
    line.style.borderTopColor = colour(curve[0]);
    entry.style.fontWeight = curve.includes(chosen) ? 700 : 400;
    entry.append(line, curveName(curve[0]));
    return entry;
  }

  function drawChart(measure, curves, chosen) {
    const traces = curves.map((curve) => ({
      name: curveName(curve[0]),
      x: curve.map((row) => row.delay_s),
      y: curve.map((row) => row[measure]),
      mode: "lines+markers",
      line: { color: colour(curve[0]), dash: DASHES[models[curve[0].model].line], width: curve.includes(chosen) ? 3.5 : 1.5 },
      marker: { size: 5, symbol: curve[0].k > 2 ? "diamond" : "circle" },
      hovertemplate: "%{y:.1f}%",
    }));
    const ring = { size: 13, symbol: "circle-open", color: "#1a1a1a", line: { width: 2 } };
    if (chosen) traces.push({ name: "chosen", x: [chosen.delay_s], y: [chosen[measure]], mode: "markers", marker: ring, hoverinfo: "skip" });
    const axis = { rangemode: "tozero", fixedrange: true, gridcolor: "#e8e8e8" };
    const layout = {
      title: { text: MEASURES[measure], font: { size: 14 }, x: 0.02 },
      font: { family: "system-ui, sans-serif", color: "#1a1a1a" },
      margin: { l: 46, r: 10, t: 34, b: 42 },
      xaxis: { ...axis, title: { text: "Delay Δ (s)" }, unifiedhovertitle: { text: "Δ = %{x} s" } },
      yaxis: { ...axis, ticksuffix: "%" },
      hovermode: "x unified",
      showlegend: false,
      dragmode: false,
    };
    Plotly.react(element(`${measure}_chart`), traces, layout, { displayModeBar: false, responsive: true });
  }

  function update() {
    const chosen = rowOf(setting);
    const curves = curvesOf(setting.objective);
    for (const key of KEYS) element(key).value = setting[key];
    element("setting").textContent = chosen ? `${settingName(chosen)}: ${chosen.knows}.` : `This study did not compute ${settingName(setting)}.`;
    element("setting").classList.toggle("notice", !chosen);
    element("nearest").hidden = Boolean(chosen);
    element("nearest").textContent = `Show the nearest: ${settingName(nearestRow())}`;
    element("legend").replaceChildren(...curves.map((curve) => legendEntry(curve, chosen)));
    for (const measure of Object.keys(MEASURES)) {
      element(measure).textContent = percent(chosen?.[measure]);
      element(`${measure}_remark`).textContent = chosen?.remarks[measure] ?? "";
      drawChart(measure, curves, chosen);
    }
  }

  function choose(changes) {
    for (const key of KEYS) {
      if (valuesOf(key).includes(changes[key])) setting[key] = changes[key];
    }
    remember({ setting });
    update();
  }

  for (const key of KEYS) {
    const values = valuesOf(key);
    element(key).replaceChildren(...values.map((value) => new Option(CONTROLS[key](value), value)));
    element(key).addEventListener("change", ({ target }) => {
      lastChanged = key;
      choose({ [key]: values[target.selectedIndex] });
    });
  }
  element("nearest").addEventListener("click", () => {
    choose(nearestRow());
    // The button is now hidden, so the keyboard's focus needs another place.
    element(lastChanged).focus();
  });

  element("explorer").hidden = false;
  choose(choices.setting ?? start);
})();
