// All zones: their totals, and a row for each.
"use strict";

const MOST_ZONE_ROWS = 200;

// Rounded down, so that only a zone with no free cell is 100% full.
function percentFull(zone) {
  const usable = zone.cells - zone.blocked_cells;
  return usable === 0 ? 0 : Math.floor((100 * (usable - zone.free_cells)) / usable);
}

function figure(name, value, remark, alarming = false) {
  const detail = element("dd", {}, element("b", {}, value), span("remark", remark));
  return element("div", { className: alarming ? "alarm" : "" }, element("dt", {}, name), detail);
}

function workFigure(name, seconds, metres) {
  const time = seconds < 5400 ? `${Math.ceil(seconds / 60)} min`
    : `${formatNumber(Math.round(seconds / 360) / 10)} h`;
  return figure(name, time, `${formatNumber(metres)} m to walk`);
}

// `zone` is a zone's summary, or the sum of several.
function showFigures(list, zone) {
  const [free, cells, queued] = [zone.free_cells, zone.cells, zone.queued_moves].map(formatNumber);
  const wouldBe = formatNumber(zone.relocations + zone.relocations_saved);
  const waiting = zone.waiting_receipts;
  setChildren(list, [
    figure("Full", `${percentFull(zone)}%`, `${free} of ${cells} cells free`),
    figure("Waiting receipts", formatNumber(waiting),
      `of ${formatNumber(zone.unfinished_receipts)} unfinished`, waiting > 0),
    figure("Open moves", formatNumber(zone.open_moves), `${queued} queued behind`),
    figure("Overdue moves", formatNumber(zone.overdue_moves), "not confirmed in time",
      zone.overdue_moves > 0),
    figure("Relocations saved", formatNumber(zone.relocations_saved),
      `of the assignment's ${wouldBe}`),
    "zone" in zone ? workFigure("Latest plan", zone.latest_plan_seconds, zone.latest_plan_walk_m)
      : workFigure("All plans", zone.seconds, zone.walk_m),
  ]);
}

function sumOfZones(zones) {
  const sum = {};
  for (const zone of zones) {
    for (const [name, value] of Object.entries(zone)) {
      if (typeof value === "number") sum[name] = (sum[name] ?? 0) + value;
    }
  }
  return sum;
}

function zoneRow(zone) {
  const count = (name, value, alarming = false) => {
    const cell = element("td", { className: "number" },
      span(alarming && value > 0 ? "tag alarm" : "", formatNumber(value)));
    cell.dataset.name = name;
    return cell;
  };
  const href = `#${new URLSearchParams({ zone: zone.zone })}`;
  const name = element("th", { scope: "row" }, element("a", { href }, userText(zone.zone)));
  if (zone.stopped) name.append(" ", span("tag alarm", "Stopped"), span("remark", zone.stopped));
  const full = percentFull(zone);
  const meter = element("progress", { max: 100, value: full, ariaHidden: "true" });
  return element("tr", {}, name, element("td", { className: "full" }, meter, `${full}%`),
    count("Free", zone.free_cells),
    count("Waiting", zone.waiting_receipts, true),
    count("Open", zone.open_moves),
    count("Overdue", zone.overdue_moves, true),
    count("Saved", zone.relocations_saved));
}

class ZonesView {
  root = byId("zones");
  #zones = [];

  constructor() {
    byId("zone-filter").oninput = () => this.#showRows();
  }

  path() {
    return "api/zones";
  }

  take({ zones }) {
    this.#zones = zones.sort((one, other) => Boolean(other.stopped) - Boolean(one.stopped));
    byId("totals").hidden = zones.length === 0;
    if (zones.length > 0) showFigures(byId("totals"), sumOfZones(zones));
    this.#showRows();
    this.root.hidden = false;
  }

  #showRows() {
    const wanted = searchKey(byId("zone-filter").value);
    const matching = this.#zones.filter((zone) => searchKey(zone.zone).includes(wanted));
    setChildren(byId("zone-rows"), matching.slice(0, MOST_ZONE_ROWS).map(zoneRow));
    let note = "";
    if (this.#zones.length === 0) note = "No zones yet. reslot shelf load makes one.";
    else if (matching.length === 0) note = "No zone has such a name.";
    else if (matching.length > MOST_ZONE_ROWS) {
      note = `${formatNumber(matching.length - MOST_ZONE_ROWS)} more. Filter to find one.`;
    }
    setText(byId("zones-note"), note);
  }
}
