// The gateway, as the page sees it through a network that comes and goes: the last that was heard
// of a zone, and an outbox of what the worker has done.
"use strict";

const WAIT_SECONDS = 20;
const PATIENCE_MS = 8000;
const RETRY_MS = 1500;
const MOST_MOVES = 2000;
const MOST_SENT = 500; // kept, to match the refusals that come later
const MOST_AGE_MS = 7 * 24 * 3600 * 1000;
const PAGE_LOAD = randomId(8);

const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));

// Never throws: the status is 0 if the gateway did not answer.
async function request(path, query, { token, body, signal }) {
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), PATIENCE_MS + 1000 * (query.wait ?? 0));
  if (signal) signal.onabort = () => patience.abort();
  try {
    const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, {
      method: body ? "POST" : "GET",
      headers: { ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) },
      body: body && JSON.stringify(body),
      signal: patience.signal,
    });
    return { ...(await response.json()), status: response.status };
  } catch {
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

// The gateway stamps a message with its own time less this, so the device's clock may be wrong. The
// wall clock is used only across a reload, since it can also jump.
function ageOf({ load, steadyMs, wallMs }) {
  const age = load === PAGE_LOAD ? performance.now() - steadyMs : Date.now() - wallMs;
  return Math.round(clamp(age, 0, MOST_AGE_MS));
}

class Link {
  state = "connecting"; // then online, offline, locked (the token is refused) or unknown (the zone is)
  #settings;
  #changed;
  #polling = null;
  #isSending = false;
  #isClosed = false;
  #labelsAt = -Infinity;

  // `changed` is called with a report that was refused, or with nothing.
  constructor(settings, changed) {
    [this.#settings, this.#changed] = [settings, changed];
    this.heard = storage.read(`spare moves ${settings.zone}`, null);
    this.labels = storage.read(`spare labels ${settings.zone}`, []);
    Object.assign(this, storage.read(`outbox ${settings.device}`, { unsent: [], sent: [], refused: [] }));
    this.#follow();
    this.#flush();
  }

  close() {
    this.#isClosed = true;
    this.#polling?.abort();
  }

  // A waiting request does not notice that the network has gone or come back.
  reconnect() {
    this.#polling?.abort();
  }

  // Those that are open, but for the ones that this device has reported on.
  get moves() {
    const reports = [...this.sent, ...this.unsent].filter(({ body }) => body.zone === this.#settings.zone);
    const sentAt = new Map(reports.map(({ body, sentMs }) => [body.move_id, sentMs ?? Infinity]));
    return (this.heard?.moves ?? []).filter(
      (move) => !sentAt.has(move.move_id) || Number(move.refused_ms) >= sentAt.get(move.move_id),
    );
  }

  // `route` is confirmations or picks, and `about` is what the worker would call it.
  report(route, fields, about) {
    const time = { load: PAGE_LOAD, steadyMs: performance.now(), wallMs: Date.now() };
    this.unsent.push({ route, body: { zone: this.#settings.zone, ...fields }, about, time });
    this.#save();
    this.#flush();
  }

  // A claim is not kept for later, when it would only take a move from someone else.
  async claim({ move_id }) {
    const { zone, device } = this.#settings;
    const body = { zone, move_id, result: "CLAIMED", device_id: device };
    if ((await this.#ask("confirmations", {}, { body })).status !== 202) this.reconnect();
  }

  // For a zone with more open moves than are sent.
  async find(text) {
    return (await this.#ask("moves", { zone: this.#settings.zone, find: text })).moves ?? [];
  }

  dismissRefusals() {
    this.refused = [];
    this.#save();
  }

  #ask(path, query, more) {
    return request(path, query, { token: this.#settings.token, ...more });
  }

  #save() {
    const { unsent, sent, refused } = this;
    storage.write(`outbox ${this.#settings.device}`, { unsent, sent, refused });
  }

  #refuse(report, cause) {
    this.refused.push({ ...report, cause });
    this.#save();
    this.#changed(report);
  }

  // One at a time and in order, since a later report may depend on an earlier one.
  async #flush() {
    if (this.#isSending) return;
    this.#isSending = true;
    while (this.unsent.length > 0 && !this.#isClosed) {
      const [report] = this.unsent;
      const { status, sent_ms, error } = await this.#ask(report.route, { age_ms: ageOf(report.time) }, report);
      if (this.#isClosed) return;
      if (status === 202) {
        this.sent = [...this.sent, { ...this.unsent.shift(), sentMs: Number(sent_ms) }].slice(-MOST_SENT);
        this.#save();
        this.#changed();
      } else if (status >= 400 && status < 500 && ![401, 403, 408, 429].includes(status)) {
        this.#refuse(this.unsent.shift(), error);
      } else {
        if (this.state === "online") this.reconnect();
        await pause(RETRY_MS);
      }
    }
    this.#isSending = false;
  }

  #noteRefusals(refusals) {
    for (const { move_id, pick_id, sent_ms, cause } of refusals) {
      const report = this.sent.find(({ body, sentMs, isRefused }) =>
        !isRefused && body.move_id === move_id && body.pick_id === pick_id && Number(sent_ms) >= sentMs);
      if (report) {
        report.isRefused = true;
        this.#refuse(report, cause);
      }
    }
  }

  async #follow() {
    const { zone } = this.#settings;
    let waiting = {};
    while (!this.#isClosed) {
      this.#polling = new AbortController();
      const { signal } = this.#polling;
      const answer = await this.#ask("moves", { zone, limit: MOST_MOVES, ...waiting }, { signal });
      if (this.#isClosed) return;
      const wasWaiting = "wait" in waiting;
      waiting = answer.status === 200 ? { cursor: answer.cursor, wait: WAIT_SECONDS } : {};
      if (answer.status !== 200 && wasWaiting) continue; // another gateway may answer at once
      this.state = { 200: "online", 401: "locked", 403: "locked", 404: "unknown" }[answer.status] ?? "offline";
      if (answer.status === 200) {
        this.heard = answer;
        storage.writeSpare(`moves ${zone}`, answer);
        this.#noteRefusals(answer.refused);
        this.#refreshLabels();
      } else if (this.state === "unknown") {
        const cancelled = this.moves.map((move) => move.move_id);
        this.heard = { moves: [], open: 0, cancelled }; // the zone has been removed
      }
      this.#changed();
      if (answer.status !== 200) await pause(RETRY_MS);
    }
  }

  // Racks are added and relabelled while the page stays open, so the list is fetched now and then.
  async #refreshLabels() {
    const { zone } = this.#settings;
    const cell = this.heard.moves.at(-1)?.to;
    const isStale = this.labels.length === 0 || (cell && !this.labels.includes(cell));
    if (performance.now() - this.#labelsAt < (isStale ? 10 : 600) * 1000) return;
    this.#labelsAt = performance.now();
    let [labels, page] = [[], null];
    do {
      page = await this.#ask("labels", { zone, from: labels.length });
      if (page.status !== 200 || page.labels.length === 0 || this.#isClosed) return;
      labels = labels.concat(page.labels);
    } while (labels.length < page.cells);
    this.labels = labels;
    storage.writeSpare(`labels ${zone}`, labels);
    this.#changed();
  }
}
