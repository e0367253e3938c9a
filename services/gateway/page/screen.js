// The main screen, drawn from the work and the link. It changes neither.
//
// A card is {tone, lead, main, box, aside, note, cell, hint, button}: its colour, the instruction in two
// parts, the move whose box it is about, its other cell, more words, the cell to draw, what to scan,
// and the words of the large button.
"use strict";

const SIGNAL_MS = { right: 1200, done: 1800, wrong: 5000, stop: 8000 };
const LEAST_TYPE_PX = 20;
const LONGEST_ID = 12; // of a longer one, such as an SSCC, the end tells the boxes apart

function stopCard({ shown }, settings) {
  const { move, stop } = shown;
  const mayHaveBox = shown.isTaken || !proofOfBox(move);
  const back = isAboard(shown) ? say("backToCell", move.from) : say("backToDock");
  const card = { tone: "stop", lead: say(stop), main: say("stop"), box: move, note: mayHaveBox ? back : "" };
  const hint = mayHaveBox && stop !== "blocked" ? say("ifMoved", lastCellOf(move)) : say("scanCell");
  if (!isAboard(shown)) return { ...card, hint: mayHaveBox ? hint : "", button: "understood" };
  return { ...card, cell: move.from, hint, button: settings.tap && "tapDone" };
}

function moveCard({ shown, prompt }, settings) {
  const { move } = shown;
  const card = { box: move, note: move.refused_ms ? say("refusedBefore") : "" };
  const button = settings.tap && (prompt === "box" ? "tapTaken" : "tapDone");
  if (prompt === "box" && !move.from) {
    const lead = say(move.action === "DROP" ? "takeFromCart" : "takeFromDock");
    const hint = say(move.action === "DROP" ? "scanBox" : "scanAnyBox");
    const main = move.box_id.length > LONGEST_ID ? `…${move.box_id.slice(-LONGEST_ID / 2)}` : move.box_id;
    return { ...card, tone: "take", lead, main, aside: say("goesTo", move.to), cell: move.to, hint, button };
  }
  const hint = say(prompt === "box" && move.box_id ? "scanBox" : "scanCell");
  if (prompt === "box" || !move.to) {
    const [lead, aside] = move.to ? [say("takeFromCell"), say("goesTo", move.to)] : [say("liftFromCell")];
    return { ...card, tone: "take", lead, main: move.from, aside, cell: move.from, hint, button };
  }
  const lead = say(shown.isTaken ? "putIn" : move.action === "DROP" ? "putFromCart" : "putFromDock");
  const aside = move.from && say("cameFrom", move.from);
  return { ...card, tone: "put", lead, main: move.to, aside, cell: move.to, hint, button };
}

function waitingCard(work, link) {
  const card = (main, note, tone = "rest") => ({ tone, main: say(main), note: say(note) });
  if (link.state === "locked" || link.state === "unknown") return card(link.state, `${link.state}Note`);
  if (link.state === "offline") return card("offlineMain", "offlineNote");
  if (link.state === "connecting" || work.prompt === "claiming") return card("claimingMain", "claimingNote");
  if (link.moves.length > 0) return card("waitingMain", "othersNote");
  return work.done > 0 ? card("finishedMain", "waitingNote", "finished") : card("waitingMain", "waitingNote");
}

function cardOf({ work, link, settings, isPicking, isElsewhere }) {
  if (isElsewhere) return { tone: "rest", note: say("otherTab"), button: "workHere" };
  if (link.heard?.stopped) return { tone: "stop", main: say("stop"), note: say("zoneStopped"), hint: link.heard.stopped };
  if (isPicking) return { tone: "pick", lead: say("pickLead"), note: say("pickMain") };
  if (work.prompt === "waiting" || work.prompt === "claiming") return waitingCard(work, link);
  if (work.prompt === "stop") return stopCard(work, settings);
  if (work.prompt !== "other") return moveCard(work, settings);
  return { tone: "put", lead: say("otherLead"), main: say("otherMain"), box: work.shown.move, hint: say("scanOther") };
}

// As large as fits on one line; a label too long for that wraps.
function fitText(target, text) {
  if (target.textContent === text) return;
  target.textContent = text;
  target.style.cssText = "white-space: nowrap";
  const fitting = (parseFloat(getComputedStyle(target).fontSize) * target.clientWidth) / target.scrollWidth;
  target.style.cssText = `font-size: ${Math.max(LEAST_TYPE_PX, Math.floor(fitting * 0.98))}px`;
}

function drawCard(card, labels) {
  document.body.dataset.tone = card.tone;
  setText(byId("lead"), card.lead ?? "");
  fitText(byId("main"), card.main ?? "");
  setText(byId("brand"), card.box?.brand ?? "");
  setText(byId("box"), card.box?.box_id === card.main ? "" : (card.box?.box_id ?? ""));
  setText(byId("aside"), card.aside ?? "");
  setText(byId("note"), card.note ?? "");
  setText(byId("hint"), card.button && card.tone !== "stop" ? "" : (card.hint ?? ""));
  setText(byId("go"), card.button ? say(card.button) : "");
  setChildren(byId("rack"), drawRack(labels, card.cell));
}

function drawStatus({ link, work, settings }) {
  const { unsent, refused, state, heard, moves } = link;
  const counts = [refused.length && say("refusedCount", refused.length), unsent.length && say("unsentCount", unsent.length)];
  const words = [...(state === "online" && counts.some(Boolean) ? [] : [say(state)]), ...counts.filter(Boolean)];
  setText(byId("status"), words.slice(-2).join("\n"));
  byId("status").dataset.state = refused.length > 0 ? "refused" : state;
  const left = heard ? heard.open - heard.moves.length + moves.length : 0;
  setText(byId("where"), say("where", settings.zone, settings.device));
  setText(byId("count"), say("progress", work.done, left));
  Object.assign(byId("progress"), { max: work.done + left || 1, value: work.done });
  byId("no-storage").hidden = !storage.isFailing;
}

function drawCart({ aboard, shown }, { cart }, isPicking) {
  byId("cart").hidden = isPicking || aboard.length === 0 || (cart === 1 && aboard[0] === shown);
  const chips = aboard.map(({ move, stop }) =>
    span(stop ? "chip back" : move === shown?.move ? "chip now" : "chip", userText(move.box_id ?? `${move.brand} ${move.from}`)));
  setChildren(byId("cart"), [element("b", {}, say("cart", aboard.length, cart)), ...chips]);
}

function drawReports({ unsent, refused }) {
  const row = ({ about, cause }) => element("li", {}, element("b", {}, say(...about)), cause ?? "");
  setChildren(byId("unsent"), unsent.map(row));
  setChildren(byId("refused"), refused.map(row));
  byId("all-sent").hidden = unsent.length + refused.length > 0;
  byId("dismiss").hidden = refused.length === 0;
}

function drawPicks(picks) {
  setChildren(byId("picked"), picks.map(({ id, about }) =>
    element("li", {}, userText(say(...about)), element("button", { value: id }, say("undo")))));
}

function drawScreen(app) {
  const { work, link, settings, isPicking } = app;
  const isHalted = app.isElsewhere || Boolean(link.heard?.stopped);
  drawCard(cardOf(app), link.labels);
  drawStatus(app);
  drawCart(work, settings, isPicking);
  drawReports(link);
  drawPicks(isPicking && !isHalted ? app.picks : []);
  byId("moves-mode").setAttribute("aria-pressed", !isPicking);
  byId("picks-mode").setAttribute("aria-pressed", isPicking);
  byId("commands").hidden = isPicking || isHalted;
  for (const button of byId("commands").children) button.disabled = !work.allows(button.value);
  byId("other").setAttribute("aria-pressed", work.prompt === "other");
}

let signalTimer = 0;

// A sound, a coloured frame round the screen, and the words if there are any.
function signal(kind, key, ...values) {
  sound(kind);
  clearTimeout(signalTimer);
  document.body.dataset.signal = kind;
  setText(byId("message"), key ? say(key, ...values) : "");
  byId("frame").animate([{ opacity: 1 }, { opacity: 1 }, { opacity: 0 }], 900);
  signalTimer = setTimeout(() => setText(byId("message"), ""), SIGNAL_MS[kind]);
}
