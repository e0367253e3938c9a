// A plan's page: the shelf before and after, side by side.
"use strict";

const plan = JSON.parse(byId("plan").textContent);
const planBrands = new Brands();

// `end` names the cell of a move that is marked on this side.
function showSide(side, end, name) {
  const shelf = new Shelf(planBrands);
  plan[side].forEach((batch) => shelf.take(batch));
  plan.moves.filter((move) => end in move).forEach((move) => shelf.moves.set(move[end], move));
  const map = new ShelfMap(byId(side), name);
  map.show(shelf);
  return map;
}

// The scroll that this causes in `other` comes back as an event, which must not undo a later one.
function scrollTogether(one, other) {
  let agreed = 0;
  for (const [leader, follower] of [[one, other], [other, one]]) {
    leader.addEventListener("scroll", () => {
      if (leader.scrollTop !== agreed) follower.scrollTop = agreed = leader.scrollTop;
    });
  }
}

byId("shelves").hidden = byId("print").hidden = false;
const before = showSide("before", "from_cell", "The shelf before");
const after = showSide("after", "to_cell", "The shelf after");
const explorer = new Explorer([before, after], (cell) => {
  setChildren(byId("before-details"), describeCell(before.shelf, cell));
  setChildren(byId("after-details"), describeCell(after.shelf, cell));
});
scrollTogether(before.scroller, after.scroller);
showLegend(byId("legend"), false);
explorer.refresh();
if (plan.moves.length > 0) explorer.select(cellsOfMove(plan.moves[0])[0]);

byId("print").onclick = () => print();
byId("steps").onclick = ({ target }) => {
  if (!target.matches("button")) return;
  explorer.select(cellsOfMove(plan.moves[target.dataset.move])[0]);
  byId("shelves").scrollIntoView({ block: "nearest" });
};
