// Asks the server again and again, and says how that goes.
"use strict";

const PAUSE_MS = 1000;
const PATIENCE_MS = 12000;
const TOKEN_KEY = "reslot-token";

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// Throws a Refusal, whose status is 0 if the server did not answer.
async function ask(path) {
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  let response, body;
  try {
    response = await fetch(path, { headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    body = await response.json();
  } catch {
    throw new Refusal(0, "The server cannot be reached.");
  }
  if (!response.ok) throw new Refusal(response.status, body.error);
  return body;
}

// A view has path() and take(answer). `report` gets null after an answer, or else the error.
class Feed {
  #stopped = false;

  constructor(view, report) {
    this.#run(view, report);
  }

  stop() {
    this.#stopped = true;
  }

  async #run(view, report) {
    while (!this.#stopped) {
      try {
        const answer = await ask(view.path());
        if (this.#stopped) return;
        view.take(answer);
        report(null);
        if (answer.more) continue;
      } catch (failure) {
        if (!this.#stopped) report(failure);
      }
      await new Promise((resume) => setTimeout(resume, PAUSE_MS));
      await new Promise(requestAnimationFrame); // A hidden tab gets no frames, so it rests.
    }
  }
}
