// A cell among its neighbours. Labels like A-03-2 make a bay with the one on either side, first cell
// at the bottom; any other labels make a row in walking order.
"use strict";

const LEVELS_DRAWN = 6;

// The cells of the bay that has this one, or null if the labels do not tell of a bay.
function bayAround(labels, cell) {
  const bay = labels[cell] && parentLabel(labels[cell]);
  if (!bay) return null;
  const isInBay = (other) => Math.abs(other - cell) <= MOST_LEVELS && parentLabel(labels[other] ?? "") === bay;
  let [first, end] = [cell, cell + 1];
  while (isInBay(first - 1)) first--;
  while (isInBay(end)) end++;
  return end - first > MOST_LEVELS ? null : { name: bay, first, end };
}

function drawCell(text, isTarget) {
  return element("div", { className: isTarget ? "cell target" : "cell" }, userText(text));
}

function drawBay(labels, bay, lowest, cell) {
  const cells = labels.slice(bay.first + lowest, Math.min(bay.end, bay.first + lowest + LEVELS_DRAWN));
  return element("div", { className: cell >= bay.first && cell < bay.end ? "bay here" : "bay" },
    span("bay-name", userText(bay.name)),
    ...cells.map((label) => drawCell(label.slice(bay.name.length + 1), label === labels[cell])));
}

// Nothing if the cell is not among the labels.
function drawRack(labels, label) {
  const cell = labels.indexOf(label);
  if (cell < 0) return [];
  const bay = bayAround(labels, cell);
  if (!bay || bay.end - bay.first < 2) {
    const row = [cell - 1, cell, cell + 1].map((at) => (labels[at] ? drawCell(labels[at], at === cell) : element("div")));
    return [element("div", { className: "row" }, ...row)];
  }
  const lowest = clamp(cell - bay.first - LEVELS_DRAWN / 2, 0, Math.max(0, bay.end - bay.first - LEVELS_DRAWN));
  const isInAisle = (other) => other && parentLabel(other.name) === parentLabel(bay.name);
  const bays = [bayAround(labels, bay.first - 1), bay, bayAround(labels, bay.end)];
  const drawn = bays.map((each) => (isInAisle(each) ? drawBay(labels, each, lowest, cell) : element("div")));
  return [element("div", { className: "bays" }, ...drawn)];
}
