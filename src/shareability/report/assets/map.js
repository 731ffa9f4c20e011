// A canvas that shows a plane of metres, to zoom, move and point at by mouse, touch and keyboard.
// Plotly's axes take neither a pinch nor keys, and its maps need WebGL.
"use strict";

const INK = "#1a1a1a";

// Returns the centre and size of the smallest box around points, each of which is [x, y].
function boxAround(points) {
  let [west, east, south, north] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const [x, y] of points) {
    [west, east] = [Math.min(west, x), Math.max(east, x)];
    [south, north] = [Math.min(south, y), Math.max(north, y)];
  }
  return { x: (west + east) / 2, y: (south + north) / 2, width: Math.max(east - west, 200), height: Math.max(north - south, 200) };
}

class ZoomableMap {
  static CLOSEST_PX_PER_M = 2;
  static REACH_PX = 12;
  // The size that report.css gives the map on paper: 180 by 120 mm.
  static PRINT_PX = [680, 454];

  // `content` has two functions. draw(pen, map) paints it. describe(x, y, reach) returns what lies at a
  // point, or null: its `words`, perhaps outline(pen, map), and its present `place` if it moves.
  constructor({ canvas, tip, hint, whole, content }) {
    Object.assign(this, { canvas, tip, hint, whole, content });
    // The box to keep in view when the canvas changes its size. It is null once the reader has moved the map.
    this.fitted = whole;
    this.#listenToMouse();
    this.#listenToFingers();
    this.#listenToKeys();
    this.#listenToPrinting();
    new ResizeObserver(() => this.#fitCanvas()).observe(canvas);
    this.#fitCanvas();
  }

  left = (x) => this.width / 2 + (x - this.x) * this.scale;
  top = (y) => this.height / 2 - (y - this.y) * this.scale;
  isInView = (x, y) => Math.abs(x - this.x) * this.scale <= this.width / 2 && Math.abs(y - this.y) * this.scale <= this.height / 2;

  get zoom() {
    return this.scale / this.#scaleToFit(this.whole);
  }

  show(box = this.whole) {
    this.fitted = box;
    this.#setView(box.x, box.y, this.#scaleToFit(box) * (box === this.whole ? 1 : 0.75));
  }

  zoomBy(factor, left = this.width / 2, top = this.height / 2) {
    const scale = this.#allowed(this.scale * factor);
    if (scale === this.#allowed(0)) return this.show();
    const shift = 1 / this.scale - 1 / scale;
    this.fitted = null;
    this.#setView(this.x + (left - this.width / 2) * shift, this.y - (top - this.height / 2) * shift, scale);
  }

  moveBy(right, down) {
    this.fitted = null;
    this.#setView(this.x + right / this.scale, this.y - down / this.scale, this.scale);
  }

  // Call this when the content has changed, so that the tip does not describe what is gone.
  refresh() {
    this.#pointAt(this.isByKeyboard ? [this.width / 2, this.height / 2] : null);
  }

  redraw() {
    this.frame ??= requestAnimationFrame(() => this.#draw());
  }

  // Calls `paint` with the pen set to draw in metres, so that a Path2D can be kept between views.
  inMetres(pen, paint) {
    pen.save();
    pen.transform(this.scale, 0, 0, -this.scale, this.left(0), this.top(0));
    paint();
    pen.restore();
  }

  stroke(pen, pathInMetres, colour, widthPx, dashesPx = []) {
    this.inMetres(pen, () => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: widthPx / this.scale });
      pen.setLineDash(dashesPx.map((px) => px / this.scale));
      pen.stroke(pathInMetres);
    });
  }

  #scaleToFit(box) {
    return 0.94 * Math.min(this.width / box.width, this.height / box.height);
  }

  #allowed(scale) {
    return Math.max(this.#scaleToFit(this.whole), Math.min(scale, ZoomableMap.CLOSEST_PX_PER_M));
  }

  #setView(x, y, scale) {
    const within = (value, middle, size) => Math.max(middle - size / 2, Math.min(value, middle + size / 2));
    this.x = within(x, this.whole.x, this.whole.width);
    this.y = within(y, this.whole.y, this.whole.height);
    this.scale = this.#allowed(scale);
    Object.assign(this.canvas.dataset, { zoom: this.zoom.toFixed(2), x: this.x, y: this.y, scale: this.scale });
    this.refresh();
  }

  #fitCanvas() {
    if (!this.viewBeforePrint && this.canvas.clientWidth) this.#resize(this.canvas.clientWidth, this.canvas.clientHeight);
  }

  #resize(width, height) {
    // Twice the screen's pixels at least, so that print is sharp.
    const density = Math.max(devicePixelRatio, 2);
    Object.assign(this, { width, height, density });
    Object.assign(this.canvas, { width: width * density, height: height * density });
    if (this.fitted) this.show(this.fitted);
    else this.#setView(this.x, this.y, this.scale);
    this.#draw();
  }

  // `pointer` is [left, top] in pixels, or null if the reader points at nothing.
  #pointAt(pointer) {
    this.pointer = pointer;
    this.pointed = null;
    if (pointer) {
      const x = this.x + (pointer[0] - this.width / 2) / this.scale;
      const y = this.y - (pointer[1] - this.height / 2) / this.scale;
      this.pointed = this.content.describe(x, y, ZoomableMap.REACH_PX / this.scale);
    }
    this.#showTip();
    this.redraw();
  }

  #showTip() {
    const place = this.pointed?.place;
    const words = place && !this.isInView(...place) ? "" : (this.pointed?.words ?? "");
    if (this.tip.textContent !== words) this.tip.textContent = words;
    if (!words) return;
    const [left, top] = place ? [this.left(place[0]), this.top(place[1])] : this.pointer;
    const [width, height] = [this.tip.offsetWidth, this.tip.offsetHeight];
    this.tip.style.left = `${Math.max(2, Math.min(left - width / 2, this.width - width - 2))}px`;
    this.tip.style.top = `${top > height + 22 ? top - height - 18 : top + 22}px`;
  }

  #draw() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const pen = this.canvas.getContext("2d");
    pen.setTransform(this.density, 0, 0, this.density, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    pen.lineCap = pen.lineJoin = "round";
    this.content.draw(pen, this);
    pen.strokeStyle = pen.fillStyle = INK;
    this.pointed?.outline?.(pen, this);
    if (this.pointed?.place) this.#showTip();
    pen.lineWidth = 1.5;
    if (this.isByKeyboard) pen.stroke(new Path2D(`M${this.width / 2 - 8} ${this.height / 2}h16m-8 -8v16`));
    this.#drawScaleBar(pen);
  }

  #drawScaleBar(pen) {
    const longest = 90 / this.scale;
    const decade = 10 ** Math.floor(Math.log10(longest));
    const metres = decade * [5, 2, 1].find((step) => step * decade <= longest);
    pen.clearRect(4, this.height - 30, Math.max(metres * this.scale, 45) + 12, 26);
    pen.stroke(new Path2D(`M10 ${this.height - 14}v4h${metres * this.scale}v-4`));
    Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "left", textBaseline: "alphabetic" });
    pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 14, this.height - 15);
  }

  #on(kind, listener) {
    this.canvas.addEventListener(kind, listener, { passive: false });
  }

  #pixelOf({ clientX, clientY }) {
    const corner = this.canvas.getBoundingClientRect();
    return [clientX - corner.left, clientY - corner.top];
  }

  #showHint(words) {
    this.hint.textContent = words;
    clearTimeout(this.hintTimer);
    this.hintTimer = setTimeout(() => (this.hint.textContent = ""), 1500);
  }

  #listenToMouse() {
    let grabbed = null;
    this.#on("pointerdown", (event) => {
      this.isByKeyboard = false;
      this.#pointAt(this.#pixelOf(event));
      if (event.pointerType === "touch") return;
      grabbed = this.#pixelOf(event);
      this.canvas.setPointerCapture(event.pointerId);
    });
    this.#on("pointermove", (event) => {
      if (event.pointerType === "touch") return;
      const [left, top] = this.#pixelOf(event);
      if (!grabbed) return this.#pointAt([left, top]);
      this.moveBy(grabbed[0] - left, grabbed[1] - top);
      grabbed = [left, top];
    });
    this.#on("lostpointercapture", () => (grabbed = null));
    this.#on("pointerleave", (event) => event.pointerType !== "touch" && this.#pointAt(null));
    this.#on("dblclick", (event) => this.zoomBy(2, ...this.#pixelOf(event)));
    // The plain wheel always scrolls the page. A pinch on a touchpad arrives as a wheel with Ctrl.
    this.#on("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return this.#showHint("Hold Ctrl or ⌘ and scroll to zoom the map");
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      const doublings = Math.max(-1, Math.min(-pixels / 150, 1));
      this.zoomBy(2 ** doublings, ...this.#pixelOf(event));
    });
  }

  // One finger always scrolls the page. Two fingers move and zoom the map.
  #listenToFingers() {
    let before = null;
    const pinchOf = ({ touches }) => {
      if (touches.length !== 2) return null;
      const [[left0, top0], [left1, top1]] = [...touches].map((touch) => this.#pixelOf(touch));
      return { left: (left0 + left1) / 2, top: (top0 + top1) / 2, apart: Math.hypot(left0 - left1, top0 - top1) || 1 };
    };
    for (const kind of ["touchstart", "touchend"]) this.#on(kind, (event) => (before = pinchOf(event)));
    this.#on("pointercancel", () => {
      this.#pointAt(null);
      if (!before && this.zoom > 1.01) this.#showHint("Use two fingers to move the map");
    });
    this.#on("touchmove", (event) => {
      const now = pinchOf(event);
      if (now && before && event.cancelable) {
        event.preventDefault();
        this.moveBy(before.left - now.left, before.top - now.top);
        this.zoomBy(now.apart / before.apart, now.left, now.top);
      }
      before = now;
    });
  }

  #listenToKeys() {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    const zooms = { "+": 2, "=": 2, "-": 0.5, 0: 0, Home: 0 };
    this.#on("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in moves || event.key in zooms)) return;
      event.preventDefault();
      this.isByKeyboard = true;
      if (event.key in zooms) this.zoomBy(zooms[event.key]);
      else this.moveBy(...moves[event.key].map((sign) => sign * (event.shiftKey ? 100 : 20)));
    });
    this.#on("blur", () => {
      this.isByKeyboard = false;
      this.#pointAt(null);
    });
  }

  // A browser prints the canvas as it is, so it is drawn again in the shape that it has on paper.
  #listenToPrinting() {
    addEventListener("beforeprint", () => {
      if (this.viewBeforePrint) return;
      this.viewBeforePrint = { x: this.x, y: this.y, scale: this.scale };
      const [width, height] = ZoomableMap.PRINT_PX;
      this.scale *= Math.min(width / this.width, height / this.height);
      this.isByKeyboard = false;
      this.#resize(width, height);
    });
    addEventListener("afterprint", () => {
      Object.assign(this, this.viewBeforePrint, { viewBeforePrint: null });
      // Firefox still has the layout of the paper at this moment.
      requestAnimationFrame(() => this.#fitCanvas());
    });
  }
}
