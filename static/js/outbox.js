// Taps wait in the phone's storage until the server has them. Each has its own key, so sending one twice is safe.
// A sent tap is remembered until a page that knows of it arrives, or an older page would show its stop as not done.

import { isLoginPage, post } from "./http.js";

const PATIENCE = 15_000; // milliseconds; a weak signal can hold a request for ever

function newKey() {
  // crypto.randomUUID exists only on secure origins.
  return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

function stored(...prefixes) {
  const names = Object.keys(localStorage).filter((name) => prefixes.some((prefix) => name.startsWith(prefix)));
  return names.map((name) => JSON.parse(localStorage[name])).sort((one, other) => one.fields.at.localeCompare(other.fields.at));
}

export class Outbox {
  sending = false;
  needsLogin = false;

  constructor(owner, onRefused) {
    this.prefix = `tap:${owner}:`; // an entry each, so that two tabs cannot overwrite one another's
    this.sentPrefix = `sent:${owner}:`;
    this.onRefused = onRefused;
  }

  get taps() {
    return stored(this.prefix);
  }

  get sent() {
    return stored(this.sentPrefix);
  }

  get all() {
    return stored(this.prefix, this.sentPrefix);
  }

  forget(sent) {
    for (const { fields } of sent) localStorage.removeItem(this.sentPrefix + fields.key);
  }

  add(url, call, details) {
    const fields = { ...details, key: newKey(), at: new Date().toISOString() };
    localStorage[this.prefix + fields.key] = JSON.stringify({ url, call, fields });
  }

  async send() {
    if (this.sending) return;
    this.sending = true;
    try {
      while (this.taps.length && (await this.deliver(this.taps[0])));
    } catch {
      // No signal: the taps stay for the next try.
    } finally {
      this.sending = false;
    }
  }

  async deliver({ url, call, fields }) {
    const response = await post(url, fields, { signal: AbortSignal.timeout(PATIENCE) });
    this.needsLogin = isLoginPage(response) || response.status === 403;
    const refused = [400, 404].includes(response.status);
    // Only the application's own answer counts: a captive portal says 200 too.
    if (!refused && (this.needsLogin || !response.ok || !(await response.json()).state)) return false;
    if (refused) this.onRefused();
    localStorage.removeItem(this.prefix + fields.key);
    localStorage[this.sentPrefix + fields.key] = JSON.stringify({ url, call, fields });
    return true;
  }
}
