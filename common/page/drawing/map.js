// A shelf that scrolls. Only the rows in view are painted, so its size does not matter.
"use strict";

const CELL_SIZES = [10, 15, 22, 32, 44];
const USUAL_ZOOM = 2;
const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// Its events: "choose", whose detail is the cell that the user chose, and "paint".
class ShelfMap extends EventTarget {
  shelf = null;
  layout = null;
  matches = null;
  selected = NO_CELL;
  #zoom = USUAL_ZOOM;
  #canvas = element("canvas");
  #extent = element("div", {}, this.#canvas);
  redraw = oncePerFrame(() => this.#paint());

  constructor(scroller, name) {
    super();
    this.scroller = Object.assign(scroller, {
      className: "map",
      tabIndex: 0,
      role: "application",
      ariaLabel: `${name}. The arrow keys go from cell to cell.`,
      onscroll: this.redraw,
      onkeydown: (event) => this.#press(event),
    });
    scroller.append(this.#extent);
    this.#canvas.onclick = ({ offsetX, offsetY }) =>
      this.#choose(this.layout.cellAt(offsetX, offsetY + scroller.scrollTop));
    new ResizeObserver(() => this.#fit()).observe(scroller);
    DARK.addEventListener("change", this.redraw);
  }

  // The view stays where it is.
  show(shelf) {
    this.shelf = shelf;
    this.layout = new Layout(shelf.labels);
    if (this.selected >= shelf.size) this.selected = NO_CELL;
    this.#fit();
  }

  zoom(steps) {
    this.#zoom = clamp(this.#zoom + steps, 0, CELL_SIZES.length - 1);
    this.#fit();
  }

  // The first cell in view, and the one after the last.
  get cellsInView() {
    return this.#rowsInView.map((row) => this.layout.firstIn(row * this.layout.perRow));
  }

  shows(cell) {
    const { layout, scroller } = this;
    const offset = layout.place(cell).y - scroller.scrollTop;
    return offset >= 0 && offset + layout.size <= scroller.clientHeight;
  }

  centre(cell) {
    const { layout, scroller } = this;
    const { row, y } = layout.place(cell);
    const rowsAbove = Math.floor((scroller.clientHeight / layout.rowHeight - 1) / 2);
    scroller.scrollTop =
      rowsAbove < 0 ? y - scroller.clientHeight / 2 : (row - rowsAbove) * layout.rowHeight;
  }

  get #rowsInView() {
    const { scrollTop, clientHeight } = this.scroller;
    const { rowHeight, rows } = this.layout;
    return [Math.floor(Math.max(0, scrollTop) / rowHeight),
      Math.min(rows, Math.ceil((scrollTop + clientHeight) / rowHeight))];
  }

  // Keeps the top row's first cell in view when the rows change.
  #fit() {
    const { layout, scroller } = this;
    if (!layout || scroller.clientWidth === 0) return;
    const { rowHeight, perRow } = layout;
    const anchor = rowHeight ? this.cellsInView[0] : NO_CELL;
    layout.fit(scroller.clientWidth, CELL_SIZES[this.#zoom]);
    this.#extent.style.height = `${layout.height}px`;
    if (anchor !== NO_CELL && (rowHeight !== layout.rowHeight || perRow !== layout.perRow)) {
      scroller.scrollTop = layout.place(anchor).row * layout.rowHeight;
    }
    this.redraw();
  }

  #choose(cell) {
    if (cell !== NO_CELL) this.dispatchEvent(new CustomEvent("choose", { detail: cell }));
  }

  #press(event) {
    const step = ARROW_KEYS[event.key];
    const end = { Home: 0, End: this.shelf.size - 1 }[event.key];
    if ((!step && end === undefined) || event.altKey || event.metaKey) return;
    event.preventDefault();
    const [first, last] = this.cellsInView;
    const inView = this.selected >= first && this.selected < last;
    this.#choose(end ?? (inView ? this.layout.neighbour(this.selected, ...step) : first));
  }

  #paint() {
    const { layout, scroller } = this;
    if (!layout?.rowHeight) return;
    const height = Math.min(scroller.clientHeight, layout.height);
    const painter = new Painter(this.#canvas, scroller.clientWidth, height);
    painter.pen.translate(0, -scroller.scrollTop);
    const [first, end] = this.#rowsInView;
    for (let row = first; row < end; row++) paintRow(painter, this, row);
    if (this.selected !== NO_CELL) this.#paintSelection(painter);
    this.dispatchEvent(new Event("paint"));
  }

  // The other end of its move is dashed.
  #paintSelection(painter) {
    const { layout, selected } = this;
    const move = this.shelf.moves.get(selected);
    const other = move && cellsOfMove(move).find((cell) => cell !== selected);
    if (other !== undefined) painter.highlight(layout.place(other), layout.size, [4, 3]);
    painter.highlight(layout.place(selected), layout.size, []);
  }
}
