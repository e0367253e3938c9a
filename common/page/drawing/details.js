// Cells and moves in words.
"use strict";

const ACTION_WORDS = { PUTAWAY: "Put away", RELOCATE: "Relocate", LIFT: "Lift", DROP: "Drop" };
const ROLE_WORDS = {
  stray: "a stray, away from its brand",
  gap: "free: a gap",
  hole: "free: a hole inside a brand",
  blocked: "blocked",
};

function describeRoute(move) {
  const outside = move.action === "PUTAWAY" ? "dock" : "cart";
  return span("route", userText(move.from || outside), " → ", userText(move.to || outside));
}

function describeMoveState(move) {
  const tags = [];
  if (move.overdue) tags.push(span("tag alarm", "Overdue"));
  if (move.assignee) tags.push(span("tag", "Claimed by ", userText(move.assignee)));
  return tags;
}

// A paragraph on the cell, and one on its move.
function describeCell(shelf, cell) {
  if (cell === NO_CELL) {
    return [element("p", { className: "remark" }, "Choose a cell to see what it holds.")];
  }
  const [brand, boxId, role] = [shelf.brands[cell], shelf.boxIds[cell], shelf.roles[cell]];
  const content = element("p", {}, element("b", {}, userText(shelf.labels[cell])));
  if (brand) content.append(" · ", userText(brand.name));
  if (boxId) content.append(" · box ", userText(boxId));
  if (ROLE_WORDS[role]) content.append(" · ", ROLE_WORDS[role]);
  const move = shelf.moves.get(cell);
  if (!move) return [content];
  return [content, element("p", {}, `${ACTION_WORDS[move.action]} `, userText(move.brand), ": ",
    describeRoute(move), " ", ...describeMoveState(move))];
}
