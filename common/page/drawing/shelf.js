// A shelf in the browser, filled from the batches that docs/using/web.md describes.
"use strict";

const GOLDEN_ANGLE = 137.508;
const NO_CELL = -1;

// The form in which what is typed matches a name.
const searchKey = (text) =>
  text.normalize("NFKC").toLowerCase().replace(/[‘’]/g, "'").replace(/\s+/g, " ").trim();

// Two letters that stand for a brand in a cell, or one if it is as wide as a Korean one.
function monogram(name) {
  const words = (name.match(/[\p{L}\p{N}]+/gu) ?? [name]).map((word) => [...word]);
  const first = words[0][0];
  if (first.codePointAt(0) >= 0x1100) return first;
  return first.toUpperCase() + (words[1]?.[0].toUpperCase() ?? words[0][1]?.toLowerCase() ?? "");
}

// Hues go by the order in which brands are met, so that neighbours differ most.
class Brands extends Map {
  named(name) {
    if (!this.has(name)) {
      const hue = Math.round(215 + this.size * GOLDEN_ANGLE) % 360;
      this.set(name, { name, key: searchKey(name), monogram: monogram(name), hue });
    }
    return this.get(name);
  }
}

// A move's cells: one, or two for a relocation.
const cellsOfMove = (move) => [move.from_cell, move.to_cell].filter((cell) => cell !== undefined);

class Shelf {
  labels = [];
  roles = [];
  brands = []; // null in a free cell
  boxIds = [];
  moves = new Map(); // by cell
  #keys = []; // of each cell's label and box id, once it has been searched

  constructor(knownBrands = new Brands()) {
    this.knownBrands = knownBrands;
  }

  get size() {
    return this.labels.length;
  }

  take(batch) {
    const brands = batch.brands.map((name) => this.knownBrands.named(name));
    for (const [cell, label, role, brand, boxId] of batch.cells) {
      this.labels[cell] = label;
      this.roles[cell] = role;
      this.brands[cell] = brands[brand] ?? null;
      this.boxIds[cell] = boxId;
      this.#keys[cell] = null;
      this.moves.delete(cell);
    }
    for (const move of Object.values(batch.moves ?? {})) {
      cellsOfMove(move).forEach((cell) => this.moves.set(cell, move));
    }
  }

  // A 1 for each cell whose brand, box id or label is the key; if there is none, holds the key.
  find(key) {
    const where = (test) => {
      const matches = new Uint8Array(this.size);
      for (let cell = 0; cell < this.size; cell++) {
        this.#keys[cell] ??= [searchKey(this.labels[cell]), searchKey(this.boxIds[cell] ?? "")];
        matches[cell] = this.#keys[cell].some(test) || test(this.brands[cell]?.key ?? "");
      }
      return matches;
    };
    const whole = where((other) => other === key);
    return whole.includes(1) ? whole : where((other) => other.includes(key));
  }

  // Each once: the overdue ones first, then in walking order.
  listMoves() {
    const first = (move) => cellsOfMove(move)[0];
    return [...this.moves]
      .filter(([cell, move]) => cell === first(move))
      .map(([, move]) => move)
      .sort((one, other) => other.overdue - one.overdue || first(one) - first(other));
  }
}
