// The layer of the map that replays a live fleet. layers.js says what a layer consists of.
"use strict";

// A cab is a list of waypoints: the second at which it is at a node, and the riders that it leaves with.
function replayLayer({ replay: { cabs, requests, begins_s: beginsAt, length_s: length, words } }, city, map) {
  const SPEED = 20;
  const COLOURS = [GREY, BLUE, VERMILION];
  const [slider, button, clock] = [element("moment"), element("play"), element("clock")];
  let now = 0;
  let isPlaying = false;
  let isSliderHeld = false;
  let frame = null;

  // Returns where a cab is now, and how many trips it carries.
  function stateOf({ seconds, node, riders }) {
    const step = Math.max(seconds.findLastIndex((second) => second <= now), 0);
    const next = Math.min(step + 1, node.length - 1);
    const share = Math.max(0, Math.min((now - seconds[step]) / (seconds[next] - seconds[step] || 1), 1));
    return { place: pointAlong(city.lineBetween(node[step], node[next]), share), riders: riders[step] };
  }

  function goTo(second) {
    now = second;
    slider.value = second;
    clock.textContent = new Date(1000 * (beginsAt + now)).toISOString().slice(11, 19);
    slider.setAttribute("aria-valuetext", clock.textContent);
    map.redraw();
  }

  function pause() {
    cancelAnimationFrame(frame);
    isPlaying = false;
    button.textContent = "Play";
  }

  function play() {
    pause();
    isPlaying = true;
    button.textContent = "Pause";
    if (now >= length) goTo(0);
    let before = null;
    frame = requestAnimationFrame(function advance(time) {
      if (before !== null && !isSliderHeld) goTo(Math.min(now + (SPEED * (time - before)) / 1000, length));
      before = time;
      if (now >= length && !isSliderHeld) pause();
      else frame = requestAnimationFrame(advance);
    });
  }

  function traceDots(pen, places, radius) {
    pen.beginPath();
    for (const [x, y] of places) {
      pen.moveTo(map.left(x) + radius, map.top(y));
      pen.arc(map.left(x), map.top(y), radius, 0, 2 * Math.PI);
    }
  }

  slider.max = length;
  slider.addEventListener("input", () => goTo(Number(slider.value)));
  slider.addEventListener("pointerdown", () => (isSliderHeld = true));
  for (const kind of ["pointerup", "pointercancel", "blur"]) addEventListener(kind, () => (isSliderHeld = false));
  button.addEventListener("click", () => (isPlaying ? pause() : play()));

  const kindsOfCab = ["Empty cab", "One trip aboard", "Two or more"].map((kind, riders) => ({ colour: COLOURS[riders], dot: 6, words: kind }));
  return {
    words: `${words} It plays at ${SPEED} times the real speed.`,
    legend: [...kindsOfCab, { colour: GREEN, dot: 1, words: "Waiting rider" }],
    enter() {
      goTo(now);
      if (!matchMedia("(prefers-reduced-motion: reduce)").matches) play();
    },
    leave: pause,
    draw(pen) {
      city.drawStreets(pen, map);
    },
    drawOnTop(pen) {
      const waiting = indices(requests.node).filter((request) => requests.since[request] <= now && now < requests.until[request]);
      traceDots(pen, waiting.map((request) => city.nodes[requests.node[request]]), grown(2.6, map));
      Object.assign(pen, { strokeStyle: GREEN, lineWidth: 1 }).stroke();
      const states = cabs.map(stateOf);
      COLOURS.forEach((colour, riders) => {
        const places = states.filter((state) => Math.min(state.riders, 2) === riders).map((state) => state.place);
        traceDots(pen, places, grown(cabs.length > 500 ? 1.7 : 2.8, map));
        Object.assign(pen, { fillStyle: colour }).fill();
      });
    },
    describe(x, y, reach) {
      const cab = nearest(cabs, (each) => distanceFromLine([stateOf(each).place], x, y), reach);
      if (!cab) return null;
      const route = pathOf([city.lineThrough(cab.node)]);
      // The map reads these at every frame, so the tip follows the cab.
      return {
        get place() {
          return stateOf(cab).place;
        },
        get words() {
          const { riders } = stateOf(cab);
          const load = riders ? `with ${riders} trip${riders > 1 ? "s" : ""} aboard` : "empty";
          return `Cab ${cab.vehicle}, ${load} at ${clock.textContent}`;
        },
        outline(pen) {
          map.stroke(pen, route, INK, 1.5);
          traceDots(pen, [this.place], grown(4, map));
          Object.assign(pen, { lineWidth: 1.5 }).stroke();
        },
      };
    },
  };
}
