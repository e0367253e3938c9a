// Where each cell is drawn. Labels like A-03-2 make racks: a column for each bay, its first cell at
// the bottom, and an empty column between aisles. Any other labels make a plain line. Columns wrap
// into rows of equal height.
//
//     Alderick        Brammere      brands' names
//     [Al][Al][Al]    [Br][  ]
//     [Al][Al][Al]    [Br][Br]
//     A-01            B-01          bays' labels
"use strict";

const MOST_LEVELS = 12;
const MARGIN = 14;
const ROOM_ABOVE = 28;
const ROOM_BELOW = 20;

// The label without its last part, or null if it has only one.
const parentLabel = (label) => /^(.+)[-_./: ][^-_./: ]+$/.exec(label)?.[1] ?? null;

// Columns as their first cells, then the shelf's size. Null if the labels do not tell of racks.
function findBays(labels) {
  const starts = [];
  let [bay, aisle] = [null, null];
  for (let cell = 0; cell < labels.length; cell++) {
    const itsBay = parentLabel(labels[cell]);
    if (itsBay !== null && itsBay === bay) {
      if (cell - starts.at(-1) >= MOST_LEVELS) return null;
      continue;
    }
    const itsAisle = itsBay && parentLabel(itsBay);
    if (cell > 0 && itsAisle !== aisle) starts.push(cell);
    starts.push(cell);
    [bay, aisle] = [itsBay, itsAisle];
  }
  return starts.length * 1.5 <= labels.length ? [...starts, labels.length] : null;
}

// The last of 0 to count - 1 for which `holds` is true, given that it is true up to there.
function lastWhere(count, holds) {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (holds(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

class Layout {
  #starts;
  #perAisle; // columns, with the empty one; 0 unless the aisles are alike

  constructor(labels) {
    this.labels = labels;
    this.#starts = findBays(labels) ?? [...labels.keys(), labels.length];
    this.columns = this.#starts.length - 1;
    this.levels = 1;
    const aisleEnds = [];
    for (let column = 0; column < this.columns; column++) {
      this.levels = Math.max(this.levels, this.cellsIn(column));
      if (this.cellsIn(column) === 0) aisleEnds.push(column + 1);
    }
    const [first] = aisleEnds;
    const areAlike = aisleEnds.every((end, aisle) => end === (aisle + 1) * first);
    this.#perAisle = areAlike && this.columns < (aisleEnds.length + 1) * first ? first : 0;
  }

  // Cells grow from `leastSize` until a row fills the width, with whole aisles if they nearly do.
  fit(width, leastSize) {
    const room = Math.max(leastSize, width - 2 * MARGIN);
    const most = Math.floor(room / leastSize);
    const whole = this.#perAisle && most + 1 - ((most + 1) % this.#perAisle);
    const byAisles = whole > 0.8 * most;
    this.width = width;
    this.perRow = byAisles ? whole : most;
    this.size = room / (byAisles ? whole - 1 : most);
    this.rowHeight = ROOM_ABOVE + this.levels * this.size + ROOM_BELOW;
    this.rows = Math.ceil(this.columns / this.perRow);
    this.height = this.rows * this.rowHeight;
  }

  firstIn(column) {
    return this.#starts[clamp(column, 0, this.columns)];
  }

  cellsIn(column) {
    return this.firstIn(column + 1) - this.firstIn(column);
  }

  columnOf(cell) {
    return lastWhere(this.columns, (column) => this.#starts[column] <= cell);
  }

  columnLabel(column) {
    const label = this.labels[this.firstIn(column)];
    return (this.levels > 1 && parentLabel(label)) || label;
  }

  left(column) {
    return MARGIN + (column % this.perRow) * this.size;
  }

  top(row, level) {
    return row * this.rowHeight + ROOM_ABOVE + (this.levels - 1 - level) * this.size;
  }

  // The top left corner of a cell, and its row.
  place(cell) {
    const column = this.columnOf(cell);
    const row = Math.floor(column / this.perRow);
    return { x: this.left(column), y: this.top(row, cell - this.firstIn(column)), row };
  }

  cellAt(x, y) {
    const row = Math.floor(y / this.rowHeight);
    const across = Math.floor((x - MARGIN) / this.size);
    const level = this.levels - 1 - Math.floor((y - row * this.rowHeight - ROOM_ABOVE) / this.size);
    const column = row * this.perRow + across;
    const inside =
      across >= 0 && across < this.perRow && level >= 0 && level < this.cellsIn(column);
    return inside ? this.firstIn(column) + level : NO_CELL;
  }

  // The cell one step to the right (`across`) or upwards (`up`); each is -1, 0 or 1.
  neighbour(cell, across, up) {
    let column = this.columnOf(cell);
    let level = cell - this.firstIn(column) + up;
    column += across;
    if (up !== 0 && (level < 0 || level >= this.cellsIn(column))) {
      column -= up * this.perRow;
      level = up > 0 ? 0 : this.levels;
    }
    if (this.cellsIn(column) === 0) column += across || 1;
    const count = this.cellsIn(column);
    return count === 0 ? cell : this.firstIn(column) + Math.min(level, count - 1);
  }
}
