// The live page: chooses the view that the address names, and tells when it is out of date.
"use strict";

const zonesView = new ZonesView();
const zoneView = new ZoneView();
let feed = null;
let answeredAt = null;

function askForToken() {
  feed.stop();
  zonesView.root.hidden = zoneView.root.hidden = true;
  byId("wrong-token").hidden = sessionStorage.getItem(TOKEN_KEY) === null;
  sessionStorage.removeItem(TOKEN_KEY);
  byId("sign-in").hidden = false;
  byId("token").focus();
}

function explain({ status, message }) {
  const lead = { 404: "There is no shelf to show: ", 503: "Redis cannot be read: " }[status] ?? "";
  const age = answeredAt ? ` This is how it was at ${answeredAt.toLocaleTimeString()}.` : "";
  return `${lead}${message.replace(/\.$/, "")}.${age} Trying again.`;
}

function report(refusal) {
  const locked = refusal?.status === 401;
  if (!refusal) answeredAt = new Date();
  if (locked) askForToken();
  document.body.dataset.link = refusal ? "lost" : "live";
  setText(byId("link-state"), locked ? "Locked" : refusal ? "Not live" : "Live");
  byId("trouble").hidden = !refusal || locked;
  setText(byId("trouble"), refusal ? explain(refusal) : "");
}

function openView() {
  const zone = new URLSearchParams(location.hash.slice(1)).get("zone");
  feed?.stop();
  answeredAt = null;
  zonesView.root.hidden = zoneView.root.hidden = byId("sign-in").hidden = true;
  byId("trouble").hidden = true;
  byId("all-zones").hidden = !zone;
  setText(byId("heading"), zone ? `Zone ${zone}` : "Zones");
  document.title = `${byId("heading").textContent} · reslot`;
  if (zone) zoneView.open(zone);
  feed = new Feed(zone ? zoneView : zonesView, report);
}

byId("sign-in").onsubmit = (event) => {
  event.preventDefault();
  sessionStorage.setItem(TOKEN_KEY, byId("token").value.trim());
  event.target.reset();
  openView();
};
addEventListener("hashchange", openView);
openView();
