// The search, the selection and the zoom, for one map or for several of the same cells.
"use strict";

class Explorer {
  #maps;
  #strip;
  #onSelect;
  #stops = []; // the cells that the arrows go through: the matches, or else the moves
  #input = element("input", {
    type: "search", placeholder: "Brand, box or cell", ariaLabel: "Search by brand, box or cell",
  });
  #count = element("output", { className: "remark" });

  constructor(maps, onSelect) {
    this.#maps = maps;
    this.#onSelect = onSelect;
    this.#strip = new Strip(byId("strip"), maps[0]);
    maps.forEach((map) => map.addEventListener("choose", ({ detail }) => this.select(detail)));
    this.#input.oninput = () => this.#search();
    this.#input.onkeydown = ({ key, shiftKey, isComposing }) => {
      if (key === "Enter" && !isComposing) this.#step(shiftKey ? -1 : 1);
    };
    addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target.matches("input")) return;
      event.preventDefault();
      this.#input.select();
    });
    const button = (sign, name, onclick) =>
      element("button", { ariaLabel: name, title: name, onclick }, sign);
    const zoom = (steps) => () => maps.forEach((map) => map.zoom(steps));
    byId("tools").prepend(this.#input,
      span("buttons", button("‹", "Previous", () => this.#step(-1)),
        button("›", "Next", () => this.#step(1))),
      this.#count);
    byId("tools").append(
      span("buttons", button("−", "Zoom out", zoom(-1)), button("+", "Zoom in", zoom(1))));
  }

  get selected() {
    return this.#maps[0].selected;
  }

  clear() {
    this.#input.value = "";
    this.#maps.forEach((map) => (map.selected = NO_CELL));
  }

  select(cell) {
    for (const map of this.#maps) {
      map.selected = cell;
      if (cell !== NO_CELL && !map.shows(cell)) map.centre(cell);
      map.redraw();
    }
    this.#showCount();
    this.#onSelect(cell);
  }

  // Call it when a shelf has changed.
  refresh() {
    const key = searchKey(this.#input.value);
    const stops = new Set();
    for (const map of this.#maps) {
      map.matches = key ? map.shelf.find(key) : null;
      if (key) map.matches.forEach((matches, cell) => matches && stops.add(cell));
      else map.shelf.moves.forEach((_, cell) => stops.add(cell));
      map.redraw();
    }
    this.#stops = [...stops].sort((one, other) => one - other);
    this.#strip.mark(this.#stops);
    this.#showCount();
    this.#onSelect(this.selected);
  }

  #search() {
    this.refresh();
    if (this.#maps[0].matches) this.select(this.#stops[0] ?? NO_CELL);
  }

  // Past the last comes the first again.
  #step(direction) {
    const stops = this.#stops;
    if (stops.length === 0) return;
    this.select(direction > 0
      ? stops.find((cell) => cell > this.selected) ?? stops[0]
      : stops.findLast((cell) => cell < this.selected) ?? stops.at(-1));
  }

  #showCount() {
    const { length } = this.#stops;
    const place = this.#stops.indexOf(this.selected) + 1;
    const total = this.#maps[0].matches
      ? counted(length, "match", "matches")
      : counted(length, "cell with a move", "cells with a move");
    setText(this.#count, place > 0 ? `${formatNumber(place)} of ${total}` : total);
  }
}
