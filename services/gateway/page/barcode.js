// What a reader sent, and whether it names a label. The terminal scanner has the same rules in
// barcode.c, which explains them; tests/unit/scanner/scans.json holds both to them.
"use strict";

const REPEAT_MS = 200;
const KEYBOARD_FAULTS = ["caps", "korean", "german"];

const JAMO_KEYS = `r r rt s sw sg e e f fr fa fq ft fx fv fg a q q qt t t d w w c z x v g
  k o i o j p u p h hk ho hl y n nj np nl b m ml l`.split(/\s+/);
const VOWEL_KEYS = JAMO_KEYS.slice(30);
const INITIAL_KEYS = "rrseefaqqttdwwczxvg";
const FINAL_KEYS = " r r rt s sw sg e f fr fa fq ft fx fv fg a q qt t t d w c z x v g".split(" ");
const GERMAN_SIGNS = "zyZYß?-_+üöÖä)=(§/;:";
const GERMAN_KEYS = "yzYZ-_/?][;:'()*#&<>";

function koreanKeys(sign) {
  const syllable = sign.codePointAt(0) - 0xac00;
  const open = Math.floor(syllable / FINAL_KEYS.length);
  const initial = INITIAL_KEYS[Math.floor(open / VOWEL_KEYS.length)];
  if (!initial) return JAMO_KEYS[sign.codePointAt(0) - 0x3131];
  return initial + VOWEL_KEYS[open % VOWEL_KEYS.length] + FINAL_KEYS[syllable % FINAL_KEYS.length];
}

const germanKeys = (sign) => GERMAN_KEYS[GERMAN_SIGNS.indexOf(sign)];
const isAscii = (sign) => sign <= "~";
const foldCase = (text) => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

// Null unless the text has a letter of the layout that a US keyboard lacks.
function retype(text, keysOf) {
  const keys = [...text].map((sign) => keysOf(sign) ?? (isAscii(sign) ? sign : null));
  return [...text].every(isAscii) || keys.includes(null) ? null : keys.join("");
}

function unframe(text, isGs1) {
  const data = text.replace(/^\][A-Za-z][A-Za-z\d]/, "");
  const [, sscc, rest] = /^(?:\(00\) ?|00)(\d{18})(.*)/.exec(data) ?? [];
  const mayGoOn = isGs1 || data.startsWith("(") || /^\](C1|d2|Q3|e0)/i.test(text);
  return sscc && (mayGoOn || rest === "") ? sscc : data;
}

class Barcode {
  #sent; // for each keyboard fault that may be, what the reader sent, with and without its framing

  constructor(raw) {
    const isGs1 = raw.includes("\x1d");
    this.text = raw.split("\x1d").join("").trim().normalize();
    this.bare = unframe(this.text, isGs1);
    this.#sent = [this.text, retype(this.text, koreanKeys), retype(this.text, germanKeys)].map(
      (sent) => sent && [foldCase(sent), foldCase(unframe(sent, isGs1))],
    );
  }

  // "exact", "framed", one of KEYBOARD_FAULTS, or null.
  likeness(label) {
    if (!label) return null;
    if (label === this.text) return "exact";
    const bare = /^(?:\(00\) ?|00)(\d{18})$/.exec(label)?.[1] ?? label;
    if (bare === this.bare) return "framed";
    const [whole, part] = [foldCase(label), foldCase(bare)];
    return KEYBOARD_FAULTS[this.#sent.findIndex((sent) => sent?.[0] === whole || sent?.[1] === part)] ?? null;
  }

  // The keyboard fault by which the scan would be the label, or null.
  fault(label) {
    const likeness = this.likeness(label);
    return KEYBOARD_FAULTS.includes(likeness) ? likeness : null;
  }

  // Whether the scan is `label` and can be no other. `known()` lists the others.
  names(label, known, hasUnknownLookalikes) {
    const likeness = this.likeness(label);
    if (likeness === "exact") return true;
    if (!likeness || (likeness !== "framed" && hasUnknownLookalikes)) return false;
    const isRival = (other) => this.likeness(other) && !(likeness === "framed" && this.fault(other));
    return !known().some((other) => other !== label && isRival(other));
  }
}

const isRepeat = (last, scan, apartMs) => apartMs < REPEAT_MS && last === scan;
