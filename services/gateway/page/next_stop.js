// Where a worker goes next. The terminal scanner has the same rules in next_stop.h, which lists
// them; tests/unit/scanner/stops.json holds both to them.
//
// A visit is {move, act}, where the act is TAKE, PUT or RETURN. A trip is {device, cart, aboard,
// skipped, last}: moves on the cart, ids to pass over, and the visit at which the worker stands.
"use strict";

const BAY_CM = 100;
const DETOUR_CM = 10;

const stopOf = (visit) => (visit?.act === "PUT" ? visit.move.put : visit?.move.take);
const cellOf = (visit) => (visit.act === "PUT" ? visit.move.to : visit.move.from) ?? "";
const rankOf = (visit) => (visit?.act === "RETURN" ? 0 : (stopOf(visit)?.rank ?? 0));
const shareRoute = (one, other) =>
  rankOf(one) > 0 && rankOf(other) > 0 && one.move.plan_id === other.move.plan_id;
const followsRoute = (trip) => rankOf(trip.last) > 0 && trip.last.move.cart === trip.cart;
const visitsOf = (move) => ["TAKE", "PUT"].map((act) => ({ move, act }));

// -1 if either place is not known.
function walkCm(from, to) {
  if (!stopOf(from) || !stopOf(to)) return -1;
  const { x_cm: x = 0, y_cm: y = 0 } = stopOf(from);
  const { x_cm: toX = 0, y_cm: toY = 0 } = stopOf(to);
  const { least_y_cm: least = 0, most_y_cm: most = 0 } = to.move;
  if (x === toX) return Math.abs(y - toY);
  return Math.abs(x - toX) + Math.min(y + toY - 2 * least, 2 * most - y - toY);
}

function shareBay(one, other) {
  const bayOf = (visit) => /^.*[-_./: ].*[-_./: ]/.exec(cellOf(visit))?.[0];
  const apartCm = walkCm(one, other);
  return (apartCm >= 0 && apartCm < BAY_CM) || (bayOf(one) !== undefined && bayOf(one) === bayOf(other));
}

function possibleVisits(moves, trip) {
  const open = new Set(moves.map((move) => move.move_id));
  const isFull = trip.aboard.length >= trip.cart;
  const rest = moves.filter((move) => !trip.aboard.some((box) => box.move_id === move.move_id));
  const isAnothers = (move) => move.assignee && move.assignee !== trip.device;
  const visits = [
    ...trip.aboard.map((move) => ({ move, act: open.has(move.move_id) ? "PUT" : "RETURN" })),
    ...rest
      .filter((move) => !isAnothers(move) && !(isFull && move.action === "RELOCATE"))
      .map((move) => ({ move, act: move.from ? "TAKE" : "PUT", isClaimed: Boolean(move.assignee) })),
  ].filter(({ move }) => !trip.skipped.includes(move.move_id));
  return { visits, others: rest.filter(isAnothers).flatMap(visitsOf) };
}

// Negative if `one` is the better by the rules before `end`.
function compareMarks(one, other, end) {
  const rule = one.marks.slice(0, end).findIndex((mark, at) => mark !== other.marks[at]);
  return rule < 0 ? 0 : one.marks[rule] - other.marks[rule];
}

function joinRoute(visits, nearest, cart) {
  const route = visits.filter((visit) => shareRoute(visit, nearest) && compareMarks(visit, nearest, -1) === 0);
  route.sort((one, other) => rankOf(one) - rankOf(other));
  const [first = nearest, last = nearest] = [route[0], route.at(-1)];
  const other = cart === 1 || route.every(({ move }) => !move.from) ? last : nearest;
  const detourCm = DETOUR_CM * (rankOf(last) - rankOf(first));
  return first.marks.at(-1) <= other.marks.at(-1) + detourCm ? first : other;
}

// Null if there is nowhere to go.
function nextStop(moves, trip) {
  const { visits, others } = possibleVisits(moves, trip);
  if (visits.length === 0) return null;
  const isCrowded = (visit) => others.some((other) => shareBay(visit, other));
  const isAhead = (visit) =>
    followsRoute(trip) && shareRoute(visit, trip.last) && rankOf(visit) > rankOf(trip.last);
  for (const visit of visits) {
    visit.marks = [
      visit.act !== "RETURN",
      !visit.isClaimed,
      isCrowded(visit) || isCrowded({ move: visit.move, act: "PUT" }),
      isAhead(visit) ? rankOf(visit) : Infinity,
      walkCm(trip.last, visit),
    ];
  }
  const best = visits.reduce((one, other) => (compareMarks(other, one) < 0 ? other : one));
  return best.move.cart === trip.cart ? joinRoute(visits, best, trip.cart) : best;
}

// Whether the stop after the last one on its route is not among the open moves.
function nextStopIsMissing(moves, trip) {
  const isNext = (visit) => shareRoute(visit, trip.last) && rankOf(visit) === rankOf(trip.last) + 1;
  return followsRoute(trip) && !moves.flatMap(visitsOf).some(isNext);
}
