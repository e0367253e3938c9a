// The dialogue with a worker, apart from how it is shown. It is the terminal scanner's (dialogue.h),
// but for working on without a network.
//
// An errand is a move that the worker has been given:
//     isTaken   its box has been scanned; a relocated box then rides on the cart
//     isWon     its claim was granted, or cannot be waited for
//     stop      why it must not be carried out: cancelled, elsewhere, taken or blocked
"use strict";

const CLAIM_AGAIN_MS = 30000;
const CLAIM_PATIENCE_MS = 5000;
const OPENING_MS = 2000; // for a confirmation to open the move that waited for it
const COMPANY_MS = 600000; // another device counts as at work for this long after it was seen

const isAboard = (errand) => errand.isTaken && errand.move.action === "RELOCATE";
const lastCellOf = (move) => move.to ?? move.from;
const proofOfBox = (move) => move.box_id ?? (move.action === "RELOCATE" ? move.from : undefined);
const isWithin = (ms, since) => Math.abs(Date.now() - since) < ms;

// One scan, held against the labels that the page knows. It remembers why a near miss was refused.
class Scan extends Barcode {
  keyboardFault = null;
  #link;

  constructor(raw, link) {
    super(raw);
    this.#link = link;
  }

  is(label) {
    if (!this.likeness(label)) return false;
    const { labels, moves } = this.#link;
    const known = () => labels.concat(moves.flatMap((move) => [move.box_id, move.from, move.to]));
    this.keyboardFault = this.fault(label);
    return this.names(label, known, labels.length === 0 && moves.some((move) => move.mixed_labels));
  }

  // The zone's cell that it names, if any.
  get cell() {
    const { labels } = this.#link;
    return labels.includes(this.text) ? this.text : labels.find((label) => this.is(label));
  }
}

class Work {
  #settings;
  #link;
  #tell;

  // `tell` takes a signal, the key of some words, and what goes into them.
  constructor(settings, link, tell) {
    [this.#settings, this.#link, this.#tell] = [settings, link, tell];
    const fresh = { errands: [], shownId: null, last: null, skipped: [], done: 0, emptiedAt: 0, companyAt: 0 };
    Object.assign(this, storage.read(this.key, fresh));
  }

  get key() {
    return `work ${JSON.stringify([this.#settings.zone, this.#settings.device])}`;
  }

  get shown() {
    return this.errands.find((errand) => errand.move.move_id === this.shownId);
  }

  get aboard() {
    return this.errands.filter(isAboard);
  }

  // What the worker is asked for: box, cell, other (cell) or stop. Otherwise claiming or waiting.
  get prompt() {
    const { shown } = this;
    if (!shown) return this.awaitsRoute ? "claiming" : "waiting";
    if (shown.asksOtherCell) return "other";
    if (shown.stop) return "stop";
    if (!shown.isWon) return "claiming";
    return shown.isTaken || !proofOfBox(shown.move) ? "cell" : "box";
  }

  // The label that a faultless worker would scan now, if any.
  get due() {
    const { shown, prompt } = this;
    if (prompt === "stop") return isAboard(shown) ? shown.move.from : undefined;
    return { box: proofOfBox, cell: lastCellOf }[prompt]?.(shown.move);
  }

  // Catches up with the link and the time, and if it may, offers the next stop when none is shown.
  step(mayOffer) {
    const { moves, heard } = this.#link;
    const isOnline = this.#link.state === "online";
    if (isOnline && moves.some((move) => this.#isAnothers(move))) this.companyAt = Date.now();
    if (heard) this.errands.forEach((errand) => this.#follow(errand, moves));
    if (mayOffer && !this.shown && !heard?.stopped) this.#offerNext(moves);
    if (isOnline) this.errands.filter((errand) => !errand.claimedAt).forEach((errand) => this.#claim(errand));
    if (this.shown && !this.shown.isWon && this.#link.state !== "connecting") {
      this.shown.isWon = !isOnline || !isWithin(CLAIM_PATIENCE_MS, this.shown.claimedAt);
    }
    storage.write(this.key, this);
  }

  // False if the scan means nothing here, which the caller then refuses.
  take(scan) {
    const { shown, prompt, due } = this;
    if (prompt === "box" && scan.is(due)) return this.#takeBox();
    if (prompt === "box" && scan.is(shown.move.from)) return this.#say("right", "nowTheBox");
    if (["cell", "other", "stop"].includes(prompt) && this.#takeCell(scan)) return true;
    return this.takeWaitingBox(scan, this.#link.moves);
  }

  // Boxes come off a pallet in any order. Whoever holds one does its move, whoever has the claim.
  takeWaitingBox(scan, moves) {
    const { shown } = this;
    if (shown && (shown.stop || shown.asksOtherCell || (shown.isTaken && !isAboard(shown)))) return false;
    const move = moves.find((each) => !each.from && scan.is(each.box_id));
    if (!move) return false;
    this.#offer(move);
    return this.#takeBox();
  }

  // Whether the command (missing, blocked, other or skip) applies now.
  allows(command) {
    const { shown, prompt } = this;
    if (prompt === "waiting" || prompt === "claiming") return false;
    if (command === "other") return prompt !== "box" && shown.move.action !== "LIFT" && this.#mayHaveBox();
    return command === "skip" || !shown.stop;
  }

  missing() {
    this.#report({ result: "BOX_MISSING" }, "reportedMissing");
    this.#forget(this.shown);
  }

  // A box on the cart stays there, and with its move closed the next stop takes it back.
  blocked() {
    this.#report({ result: "CELL_BLOCKED" }, "reportedBlocked");
    this.shown.stop = "blocked";
    this.#leave();
  }

  other() {
    this.shown.asksOtherCell = !this.shown.asksOtherCell;
  }

  skip() {
    if (this.shown.stop) return this.#forget(this.shown);
    this.skipped.push(this.shownId);
    this.#leave();
  }

  #say(...what) {
    this.#tell(...what);
    return true;
  }

  #isAnothers(move) {
    return Boolean(move.assignee) && move.assignee !== this.#settings.device;
  }

  #mayHaveBox() {
    return this.shown.isTaken || !proofOfBox(this.shown.move);
  }

  #claim(errand) {
    if (errand.stop) return;
    errand.claimedAt = Date.now();
    this.#link.claim(errand.move);
  }

  // Only a scan renews claims, or a device left lying would keep its moves for ever.
  #renew() {
    this.errands.forEach((errand) => {
      if (!isWithin(CLAIM_AGAIN_MS, errand.claimedAt)) errand.claimedAt = 0;
    });
  }

  #forget(errand) {
    this.errands = this.errands.filter((each) => each !== errand);
  }

  #leave() {
    if (this.shown) this.shown.asksOtherCell = false;
    if (this.shown && !isAboard(this.shown)) this.#forget(this.shown);
    this.shownId = null;
  }

  #offer(move) {
    if (this.shownId !== move.move_id) this.#leave();
    this.shownId = move.move_id;
    const isWon = move.assignee === this.#settings.device;
    if (!this.shown) this.errands.push({ move, isWon, claimedAt: 0 });
    if (this.isFinished) [this.isFinished, this.done] = [false, 0];
  }

  // Without the network nothing can be claimed. Beside other workers, a move is then safe only if
  // its box has an id, since two people cannot both have that box.
  #offerNext(moves) {
    const { device, cart } = this.#settings;
    const isBlind = this.#link.state !== "online" && isWithin(COMPANY_MS, this.companyAt);
    const aboard = this.aboard.map((errand) => errand.move);
    const isSafe = (move) =>
      !isBlind || move.box_id || move.assignee || aboard.some((box) => box.move_id === move.move_id);
    const trip = { device, cart, aboard, skipped: this.skipped, last: this.last };
    let visit = nextStop(moves.filter(isSafe), trip);
    if (!visit && this.skipped.splice(0).length > 0) visit = nextStop(moves.filter(isSafe), trip);
    const mayOpen = this.#link.state === "online" && isWithin(OPENING_MS, this.emptiedAt);
    this.awaitsRoute = mayOpen && visit?.act !== "RETURN" && nextStopIsMissing(moves, trip);
    if (visit && !this.awaitsRoute) this.#offer(visit.move);
    this.isFinished = !this.shown && !mayOpen && moves.length === 0 && this.#link.unsent.length === 0;
  }

  // A box that has been scanned is delivered even if its claim has gone to another, who cannot have it.
  #follow(errand, moves) {
    const { heard } = this.#link;
    const current = moves.find((move) => move.move_id === errand.move.move_id);
    const isCancelled = heard.stopped || heard.cancelled.includes(errand.move.move_id);
    const isListed = errand.isListed || heard.open <= heard.moves.length;
    let stop = null;
    if (current) {
      errand.isListed = true;
      errand.isWon ||= current.assignee === this.#settings.device;
      stop = this.#isAnothers(current) && !errand.isTaken ? "taken" : null;
    } else if (isCancelled || isListed) {
      stop = isCancelled ? "cancelled" : "elsewhere";
    }
    if (stop && !errand.isWon) return this.#forget(errand);
    if (stop && !errand.stop) this.#tell("stop", errand === this.shown ? null : "boxGoesBack", errand.move.from);
    errand.stop = stop && (errand.stop === "blocked" ? "blocked" : stop);
  }

  #takeBox() {
    const { shown } = this;
    shown.isTaken = shown.isWon = true;
    this.#renew();
    if (isAboard(shown)) {
      this.last = { move: shown.move, act: "TAKE" };
      this.#leave();
    }
    return this.#say("right", "rightBox");
  }

  // A box that is put back is reported, since another worker may have found its cell empty and
  // reported it missing.
  #takeCell(scan) {
    const { move, stop, asksOtherCell } = this.shown;
    if (!this.#mayHaveBox()) return false;
    if (scan.is(lastCellOf(move))) return this.#finish(move.to ? "PUT" : "TAKE", "done");
    if (stop && scan.is(move.from)) return this.#finish("RETURN", "putBack", move.from);
    if (scan.is(proofOfBox(move))) return this.#say("right", "nowTheCell");
    if (!asksOtherCell) return false;
    const isTrusted = this.#link.labels.length === 0 && !scan.keyboardFault;
    const cell = isTrusted ? scan.bare : scan.cell;
    return Boolean(cell) && this.#finish("PUT", "done", cell);
  }

  #report(fields, words) {
    const { move } = this.shown;
    const cell = fields.actual_cell ?? (words === "reportedMissing" ? move.from : null) ?? lastCellOf(move);
    const confirmation = { move_id: move.move_id, device_id: this.#settings.device, ...fields };
    this.#link.report("confirmations", confirmation, [words, cell]);
    this.done++;
    this.#tell("done", words, cell);
  }

  #finish(act, words, cell) {
    const { move } = this.shown;
    this.#report({ result: "DONE", actual_cell: cell }, words);
    if (move.from) this.emptiedAt = Date.now();
    this.last = { move, act };
    this.#forget(this.shown);
    this.#renew();
    return true;
  }
}
