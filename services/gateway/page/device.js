// What the device itself gives: storage that outlives a reload, a barcode reader, and sound.
"use strict";

const SCAN_SILENCE_MS = 300;
const STRAY_KEY_MS = 3000; // then a key that was brushed is forgotten, and spoils no scan
const READER_KEY_MS = 50; // a reader types faster than this, and a person slower

const storage = {
  isFailing: false,

  read(key, usual) {
    try {
      return JSON.parse(localStorage.getItem(`reslot ${key}`)) ?? usual;
    } catch {
      return usual;
    }
  },

  // What the gateway can give again is spare, and makes way when the storage is full.
  writeSpare(key, value) {
    try {
      localStorage.setItem(`reslot spare ${key}`, JSON.stringify(value));
    } catch {
      this.dropSpare(key);
    }
  },

  dropSpare(start = "") {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(`reslot spare ${start}`));
      keys.forEach((key) => localStorage.removeItem(key));
      return keys.length > 0;
    } catch {
      return false;
    }
  },

  write(key, value) {
    try {
      localStorage.setItem(`reslot ${key}`, JSON.stringify(value));
      this.isFailing = false;
    } catch {
      this.isFailing = true;
      if (this.dropSpare()) this.write(key, value);
    }
  },
};

// crypto.randomUUID needs HTTPS.
const randomId = (bytes) =>
  [...crypto.getRandomValues(new Uint8Array(bytes))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

// A keyboard-wedge reader either presses keys or inserts its text whole, and may or may not end it
// with Enter or Tab. All of that lands in one unseen field, which takes the focus back by itself.
class Reader {
  #field;
  #take;
  #beganAt = 0;
  #timer = 0;
  // A busy device's stall must not cut a scan in two, so silence ends one quickly only if that is
  // how the reader's last scan ended.
  #endsBySilence = storage.read("reader ends by silence", false);
  #last = { text: "", at: 0 };

  constructor(field, take) {
    [this.#field, this.#take] = [field, take];
    field.addEventListener("input", (event) => this.#hear(event));
    field.addEventListener("blur", () => setTimeout(() => this.listen()));
    addEventListener("focus", () => this.listen());
    addEventListener("keydown", (event) => this.#press(event), true);
  }

  // Leaves the focus with a form, where the worker types.
  listen() {
    if (!document.querySelector("dialog[open]")) this.#field.focus({ preventScroll: true });
  }

  #press(event) {
    this.listen();
    if (document.activeElement !== this.#field) return;
    if (event.key === "Tab" && this.#field.value) {
      event.preventDefault();
      this.#endKeys(event.timeStamp, false);
    } else if (event.ctrlKey && event.code === "BracketRight") {
      event.preventDefault();
      this.#field.value += "\x1d";
    }
  }

  #hear({ data, isComposing, timeStamp }) {
    const text = this.#field.value;
    clearTimeout(this.#timer);
    if (text.length <= 1 || text === data) this.#beganAt = timeStamp;
    if (/[\r\n\t]/.test(text)) {
      this.#endKeys(timeStamp, false);
    } else if (text === data && text.length > 1 && !isComposing) {
      this.#end(timeStamp);
    } else if (text.length > 1 && timeStamp - this.#beganAt < READER_KEY_MS * (text.length - 1)) {
      const silenceMs = this.#endsBySilence ? SCAN_SILENCE_MS : STRAY_KEY_MS;
      this.#timer = setTimeout(() => this.#endKeys(timeStamp, true), silenceMs);
    } else {
      this.#timer = setTimeout(() => (this.#field.value = ""), STRAY_KEY_MS);
    }
  }

  #endKeys(at, bySilence) {
    this.#endsBySilence = bySilence;
    storage.write("reader ends by silence", bySilence);
    this.#end(at);
  }

  // A repeat is timed from the end of one scan to the start of the next.
  #end(at) {
    clearTimeout(this.#timer);
    const scans = this.#field.value.split(/[\r\n\t]+/).filter((text) => text.trim());
    this.#field.value = "";
    for (const text of scans) {
      const counts = !isRepeat(this.#last.text, text, this.#beganAt - this.#last.at);
      this.#last = { text, at };
      if (counts) this.#take(text);
    }
  }
}

// Each signal as [waveform, seconds a note, the notes in hertz, a pattern of vibration].
const SIGNALS = {
  right: ["sine", 0.09, [1320], [30]],
  done: ["sine", 0.09, [1320, 1760], [30]],
  wrong: ["square", 0.2, [196, 147], [180, 60, 180]],
  stop: ["sawtooth", 0.18, [880, 587, 880, 587], [400, 100, 400]],
};
let audio = null;

function sound(signal) {
  const [type, seconds, notes, pattern] = SIGNALS[signal];
  // A browser stays silent until the page has been touched, and would then play all that it held back.
  if (navigator.userActivation?.hasBeenActive === false) return;
  navigator.vibrate?.(pattern);
  audio ??= new AudioContext();
  audio.resume();
  const voice = new OscillatorNode(audio, { type });
  notes.forEach((hertz, at) => voice.frequency.setValueAtTime(hertz, audio.currentTime + at * seconds));
  voice.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
  voice.start();
  voice.stop(audio.currentTime + notes.length * seconds);
}
