// The whole shelf as one bar, with a tick at each move or match and a frame around what is in view.
"use strict";

const STRIP_HEIGHT = 26;
const TICK_HEIGHT = 8;

class Strip {
  #canvas = element("canvas");
  #frame = element("div");
  #marked = [];
  #redraw = oncePerFrame(() => this.#paint());

  constructor(root, map) {
    Object.assign(this, { root, map });
    Object.assign(root, { className: "strip", ariaHidden: "true" });
    root.append(this.#canvas, this.#frame);
    root.onpointerdown = (event) => {
      root.setPointerCapture(event.pointerId);
      this.#goTo(event);
    };
    root.onpointermove = (event) => {
      if (root.hasPointerCapture(event.pointerId)) this.#goTo(event);
    };
    map.addEventListener("paint", () => this.#placeFrame());
    new ResizeObserver(this.#redraw).observe(root);
    DARK.addEventListener("change", this.#redraw);
  }

  mark(cells) {
    this.#marked = cells;
    this.#redraw();
  }

  #goTo({ clientX }) {
    const { left, width } = this.root.getBoundingClientRect();
    const { size } = this.map.shelf;
    this.map.centre(clamp(Math.floor(((clientX - left) / width) * size), 0, size - 1));
  }

  #placeFrame() {
    const [first, end] = this.map.cellsInView.map((cell) => (100 * cell) / this.map.shelf.size);
    Object.assign(this.#frame.style, { left: `${first}%`, width: `${end - first}%` });
  }

  #paint() {
    const { shelf } = this.map;
    const width = this.root.clientWidth;
    if (!shelf || width === 0) return;
    const painter = new Painter(this.#canvas, width, STRIP_HEIGHT);
    for (let x = 0; x < width; x++) {
      const brand = shelf.brands[Math.floor((x / width) * shelf.size)];
      if (brand) painter.box(painter.fillOf(brand), x, 0, 1, STRIP_HEIGHT);
    }
    const ticks = this.#marked.map((cell) => Math.floor(((cell + 0.5) / shelf.size) * width));
    for (const x of new Set(ticks)) {
      painter.box(painter.ink, x - 1, STRIP_HEIGHT - TICK_HEIGHT, 2, TICK_HEIGHT);
    }
  }
}
