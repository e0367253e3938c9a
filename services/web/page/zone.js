// One zone: its figures, its racks, and its unfinished work.
"use strict";

const MOST_MOVE_ROWS = 50;
const RECEIPT_WORDS = { ACCEPTED: "Accepted", PLANNED: "Planned", WAITING: "Waiting" };

function receiptRow(receipt) {
  const { boxes, boxes_stored: stored, status } = receipt;
  return element("li", {}, element("div", {},
    element("b", {}, userText(receipt.receipt_id)),
    span(status === "WAITING" ? "tag alarm" : "tag", RECEIPT_WORDS[status]),
    span("remark", `${formatNumber(stored)} of ${counted(boxes, "box", "boxes")} stored`),
    element("progress", { max: boxes, value: stored, ariaHidden: "true" })));
}

function noteOnRows(total, shown, none) {
  if (total === 0) return none;
  return total > shown ? `And ${formatNumber(total - shown)} more.` : "";
}

class ZoneView {
  root = byId("zone");
  #map = new ShelfMap(byId("map"), "Racks");
  #explorer = new Explorer([this.#map], (cell) =>
    setChildren(byId("details"), describeCell(this.#map.shelf, cell)));
  #zone;
  #brands;
  #cursor;
  #shelf; // the one that is shown, or one that is still arriving
  #isNew;
  #hasChanged;

  constructor() {
    showLegend(byId("legend"), true);
    const takeOver = ({ target }) => {
      if (!target.closest("#follow-label")) byId("follow").checked = false;
    };
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      this.root.addEventListener(type, takeOver, { passive: true });
    }
    byId("follow").onchange = () => this.#follow(this.#map.shelf.listMoves());
  }

  open(zone) {
    this.#zone = zone;
    this.#brands = new Brands();
    this.#cursor = "";
    this.#isNew = byId("follow").checked = true;
    this.#explorer.clear();
  }

  path() {
    return `api/shelf?${new URLSearchParams({ zone: this.#zone, cursor: this.#cursor })}`;
  }

  take(answer) {
    if (answer.reset) this.#shelf = new Shelf(this.#brands);
    this.#shelf.take(answer);
    this.#cursor = answer.cursor;
    this.#hasChanged ||= answer.cells.length > 0;
    if (answer.more) return;
    this.root.hidden = false;
    this.#showWork(answer);
    if (this.#hasChanged) this.#showShelf();
    this.#hasChanged = this.#isNew = false;
  }

  #showWork({ summary, receipts }) {
    showFigures(byId("figures"), summary);
    byId("stopped").hidden = !summary.stopped;
    setText(byId("stopped"),
      `This zone is stopped, and its shelf is out of date: ${summary.stopped}`);
    setChildren(byId("receipts"), receipts.map(receiptRow));
    setText(byId("receipts-note"),
      noteOnRows(summary.unfinished_receipts, receipts.length, "No receipt is unfinished."));
  }

  #showShelf() {
    if (this.#map.shelf !== this.#shelf) this.#map.show(this.#shelf);
    const moves = this.#shelf.listMoves();
    if (this.#isNew) this.#map.centre(0);
    this.#follow(moves);
    setChildren(byId("moves"), moves.slice(0, MOST_MOVE_ROWS).map((move) => this.#moveRow(move)));
    setText(byId("moves-note"), noteOnRows(moves.length, MOST_MOVE_ROWS, "No move is open."));
    this.#explorer.refresh();
  }

  // Goes to the first move once none is left in view.
  #follow(moves) {
    const cells = moves.flatMap(cellsOfMove);
    if (!byId("follow").checked || cells.length === 0) return;
    if (!cells.some((cell) => this.#map.shows(cell))) this.#map.centre(cells[0]);
  }

  #moveRow(move) {
    const onclick = ({ currentTarget }) => {
      this.#explorer.select(Number(currentTarget.value));
      byId("map").scrollIntoView({ block: "nearest" });
    };
    return element("li", {}, element("button", { value: cellsOfMove(move)[0], onclick },
      element("b", {}, userText(move.brand)), span("remark", ACTION_WORDS[move.action]),
      describeRoute(move), span("", ...describeMoveState(move))));
  }
}
