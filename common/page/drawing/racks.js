// Paints one row of a shelf's racks: the cells, the brands' names above and the labels below.
"use strict";

const DIMMED = 0.22;
const LABEL_EVERY = 5;

function lookOfCell(shelf, cell) {
  const move = shelf.moves.get(cell);
  return {
    role: shelf.roles[cell],
    brand: shelf.brands[cell],
    carried: move && shelf.knownBrands.named(move.brand),
    arrow: move && (move.from_cell === cell ? "up" : "down"),
    overdue: move?.overdue,
  };
}

// A line parts two brands, also where their colours look alike.
function paintBorders(painter, { shelf, layout }, { cell, column, level, x, y }) {
  const brand = shelf.brands[cell];
  const differs = (other) => brand && shelf.brands[other] && shelf.brands[other] !== brand;
  if (level > 0 && differs(cell - 1)) {
    painter.box(painter.ink, x, y + layout.size - 1, layout.size, 1.5);
  }
  const hasLeft = column % layout.perRow > 0 && level < layout.cellsIn(column - 1);
  if (hasLeft && differs(layout.firstIn(column - 1) + level)) {
    painter.box(painter.ink, x - 1, y, 1.5, layout.size);
  }
}

function paintCells(painter, map, row) {
  const { shelf, layout, matches } = map;
  painter.prepareCells(layout.size);
  for (let column = row * layout.perRow; column < (row + 1) * layout.perRow; column++) {
    for (let level = 0; level < layout.cellsIn(column); level++) {
      const cell = layout.firstIn(column) + level;
      const [x, y] = [layout.left(column), layout.top(row, level)];
      painter.pen.globalAlpha = matches && !matches[cell] ? DIMMED : 1;
      painter.cell(lookOfCell(shelf, cell), x, y, layout.size);
      paintBorders(painter, map, { cell, column, level, x, y });
    }
  }
  painter.pen.globalAlpha = 1;
}

// The brand with the most boxes in a column, or null.
function brandOfColumn({ shelf, layout }, column) {
  const brands = shelf.brands.slice(layout.firstIn(column), layout.firstIn(column + 1));
  const boxesOf = (brand) => (brand ? brands.filter((other) => other === brand).length : 0);
  return brands.reduce((most, brand) => (boxesOf(brand) > boxesOf(most) ? brand : most), null);
}

function paintBrandNames(painter, map, row) {
  const { layout } = map;
  const runs = [];
  for (let column = row * layout.perRow; column < (row + 1) * layout.perRow; column++) {
    const brand = brandOfColumn(map, column);
    if (!brand) continue;
    if (brand !== runs.at(-1)?.brand) runs.push({ brand, left: layout.left(column) });
    runs.at(-1).right = layout.left(column) + layout.size;
  }
  const y = layout.top(row, layout.levels - 1);
  const end = layout.width;
  painter.setFont(12, 600, "left");
  runs.forEach(({ brand, left, right }, at) => {
    const room = (runs[at + 1]?.left ?? end) - left - 4;
    painter.box(painter.inkOf(brand), left + 1, y - 4, right - left - 4, 1);
    painter.text(painter.inkOf(brand), brand.name, left + 1, y - 12, room);
  });
}

function paintColumnLabels(painter, { layout }, row) {
  const y = layout.top(row, 0) + layout.size + 9;
  const end = layout.width;
  let [freeFrom, due] = [0, 0];
  painter.setFont(10.5, 400, "left");
  for (let column = row * layout.perRow; column < (row + 1) * layout.perRow; column++) {
    const x = layout.left(column) + 1;
    if (layout.cellsIn(column) === 0) due = column;
    else if (column >= due && x >= freeFrom && (freeFrom === 0 || end - x > 3 * MARGIN)) {
      freeFrom = x + painter.text(painter.faint, layout.columnLabel(column), x, y, end - x) + 6;
      due = column + LABEL_EVERY;
    }
  }
}

// `map` has a shelf, its layout, and `matches`: by cell, or null if nothing is searched for.
function paintRow(painter, map, row) {
  paintCells(painter, map, row);
  paintBrandNames(painter, map, row);
  paintColumnLabels(painter, map, row);
}
