// The handheld page: its settings, and what scans and taps do.
"use strict";

const COMMANDS = ["missing", "blocked", "other", "skip"];
const MOST_CART = 64;
const PICKS_SHOWN = 4;
const SAME_PICK_MS = 10000;
const TICK_MS = 500;

const app = { settings: null, link: null, work: null, picks: [], isPicking: false, isElsewhere: false };
const reader = new Reader(byId("reader"), takeScan);

// The address may carry settings, so that one link or QR code sets a device up.
function readSettings() {
  const language = navigator.language.startsWith("ko") ? "ko" : "en";
  const usual = { zone: "", device: `handheld-${randomId(2)}`, cart: 1, token: "", tap: false, lang: language };
  const given = Object.fromEntries([...new URLSearchParams(location.search), ...new URLSearchParams(location.hash.slice(1))]);
  return { ...usual, ...storage.read("settings", {}), ...history.state, ...given };
}

function start({ zone, device, cart, token, tap, lang }) {
  const settings = {
    zone: zone.trim().normalize(),
    device: device.trim().normalize(),
    cart: clamp(Math.round(cart) || 1, 1, MOST_CART),
    token: token.trim(),
    tap: [true, "1", "on"].includes(tap),
    lang: LANGUAGES.includes(lang) ? lang : "en",
  };
  app.settings = settings;
  storage.write("settings", settings);
  history.replaceState(settings, "", location.pathname); // so that each tab reloads as it was
  setLanguage(settings.lang);
  if (!settings.zone || !settings.device) return openSettings();
  storage.write(`tab ${settings.device}`, randomId(8));
  byId("settings").close();
  app.link?.close();
  app.link = new Link(settings, (refused) => {
    if (refused) signal("wrong", "wasRefused");
    refresh();
  });
  Object.assign(app, { work: new Work(settings, app.link, signal), picks: [], isElsewhere: false });
  refresh();
  reader.listen();
}

function refresh() {
  if (!app.link) return;
  if (!app.isElsewhere) app.work.step(!app.isPicking);
  if (byId("question").dataset.about !== topic()) byId("question").hidden = true;
  drawScreen(app);
}

// A question is dropped when this changes, so that its answer never falls on another move.
const topic = () => (app.isPicking ? "picks" : `${app.work.shownId} ${app.work.prompt}`);

// `answers` maps the keys of words to what they do.
function ask(question, answers) {
  const button = ([key, action]) =>
    element("button", { className: key === "back" ? "" : "firm", onclick: () => answer(action) }, say(key));
  byId("question").replaceChildren(element("p", {}, question), ...Object.entries({ ...answers, back: null }).map(button));
  byId("question").dataset.about = topic();
  byId("question").hidden = false;
}

function answer(action) {
  byId("question").hidden = true;
  action?.();
  refresh();
}

function refuseScan(scan, words) {
  signal("wrong", scan.keyboardFault ?? words, scan.text.slice(0, 60));
}

function pick(field, label) {
  const about = [field === "cell" ? "pickedCell" : "pickedBox", label];
  if (app.picks.some((each) => each.about[1] === label && isWithin(SAME_PICK_MS, each.at))) {
    return signal("wrong", "pickedAlready", label);
  }
  const id = `handheld-${randomId(12)}`;
  app.link.report("picks", { pick_id: id, [field]: label }, about);
  app.picks = [{ id, about, at: Date.now() }, ...app.picks].slice(0, PICKS_SHOWN);
  signal("done", ...about);
}

function undoPick(id) {
  const about = ["undone", app.picks.find((each) => each.id === id).about[1]];
  app.picks = app.picks.filter((each) => each.id !== id);
  app.link.report("picks", { pick_id: id, cancelled: true }, about);
  signal("done", ...about);
}

// Whatever is not one of the zone's cells is taken for a box.
function takePick(scan) {
  const { cell, bare } = scan;
  if (cell) return pick("cell", cell);
  if (scan.keyboardFault) return refuseScan(scan);
  if (app.link.labels.length > 0) return pick("box_id", bare);
  ask(say("askKind", bare), { aCell: () => pick("cell", bare), aBox: () => pick("box_id", bare) });
}

async function takeMoveScan(scan) {
  const { work, link } = app;
  if (work.take(scan)) return;
  if (link.state === "online" && link.heard.open > link.heard.moves.length) {
    if (work.takeWaitingBox(scan, await link.find(scan.bare))) return refresh();
  }
  const isBoxDue = work.prompt === "box" && work.shown.move.box_id;
  refuseScan(scan, isBoxDue ? "wrongBox" : work.due || work.prompt === "other" ? "wrongCell" : "notNow");
}

function takeScan(text) {
  if (!app.link) return;
  const scan = new Scan(text, app.link);
  const command = COMMANDS.find((name) => scan.likeness(`/${name}`));
  byId("question").hidden = true;
  if (!scan.bare) return;
  if (app.isElsewhere || app.link.heard?.stopped || (command && (app.isPicking || !app.work.allows(command)))) {
    refuseScan(scan, "notNow");
  } else if (command) {
    app.work[command]();
  } else {
    (app.isPicking ? takePick : takeMoveScan)(scan);
  }
  refresh();
}

// A glove brushes a button easily, so what writes stock off is asked again.
function pressCommand(command) {
  const { work } = app;
  const obey = () => work[command]();
  if (command === "missing") ask(say("askMissing"), { report: obey });
  else if (command === "blocked") ask(say("askBlocked", lastCellOf(work.shown.move)), { report: obey });
  else if (command === "skip" && work.shown.stop && isAboard(work.shown)) ask(say("askSkipAboard"), { notAboard: obey });
  else answer(obey);
}

function pressLargeButton() {
  if (app.isElsewhere) start(app.settings);
  else takeScan(app.work.due ?? "/skip");
}

function switchMode(isPicking) {
  app.isPicking = isPicking;
  refresh();
}

async function openSettings() {
  const fields = byId("settings-form").elements;
  const isBusy = Boolean(app.link) && app.link.unsent.length + app.work.aboard.length > 0;
  Object.entries(app.settings).forEach(([name, value]) => (fields[name][name === "tap" ? "checked" : "value"] = value));
  fields.zone.readOnly = fields.device.readOnly = isBusy;
  byId("busy").hidden = !isBusy;
  if (!byId("settings").open) byId("settings").showModal();
  const { zones = [] } = await request("zones", {}, app.settings);
  byId("zones").replaceChildren(...zones.map(({ zone }) => element("option", { value: zone })));
  if (zones.length === 1) fields.zone.value ||= zones[0].zone;
}

// A glove also bounces, and the second tap would answer the next instruction.
function onTap(id, action) {
  let last = { button: null, at: 0 };
  byId(id).addEventListener("click", ({ target, timeStamp }) => {
    const button = target.closest("button");
    if (!button || (button === last.button && timeStamp - last.at < REPEAT_MS)) return;
    last = { button, at: timeStamp };
    action(button.value);
  });
}

onTap("commands", pressCommand);
onTap("go", pressLargeButton);
onTap("picked", (id) => answer(() => undoPick(id)));
byId("moves-mode").onclick = () => switchMode(false);
byId("picks-mode").onclick = () => switchMode(true);
byId("status").onclick = () => byId("reports").showModal();
byId("dismiss").onclick = () => answer(() => app.link.dismissRefusals());
byId("open-settings").onclick = openSettings;
byId("open-typing").onclick = () => byId("typing").showModal();
byId("stop-typing").onclick = () => byId("typing").close();
byId("typing-form").onsubmit = ({ target }) => {
  takeScan(target.elements.label.value);
  target.reset();
};
byId("settings-form").onchange = ({ currentTarget }) => setLanguage(currentTarget.elements.lang.value);
byId("settings-form").onsubmit = ({ target }) => start(Object.fromEntries(new FormData(target)));
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.onclose = () => {
    setLanguage(app.settings.lang);
    if (app.link) reader.listen();
    else openSettings();
  };
}

// Two tabs would overwrite each other's outbox, so the older one stands down.
addEventListener("storage", ({ key }) => {
  if (!app.link || key !== `reslot tab ${app.settings.device}`) return;
  app.isElsewhere = true;
  app.link.close();
  refresh();
});
addEventListener("hashchange", () => start(readSettings()));
["online", "offline"].forEach((change) => addEventListener(change, () => app.link?.reconnect()));
document.addEventListener("visibilitychange", () => document.hidden || app.link?.reconnect());

// With HTTPS or on localhost, a service worker lets the page be reloaded without the network.
// Otherwise it can only be opened again, from the browser's cache, so a reload is warned of.
navigator.serviceWorker?.register("sw.js").catch(() => {});
fetch(location.pathname, { cache: "no-cache" }).catch(() => {}); // keeps that cache up to date
addEventListener("beforeunload", (event) => {
  if (app.link?.state === "offline" && !navigator.serviceWorker?.controller) event.preventDefault();
});

setInterval(refresh, TICK_MS);
start(readSettings());
