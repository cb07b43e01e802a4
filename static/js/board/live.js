// Keeps the board current. The server draws it; this puts the new parts in place, and keeps the map and the focus.

import { isLoginPage, parse, pause, post } from "../http.js";
import { showProgress } from "../runs.js";

const [WHILE_PLANNING, WHILE_PROVING, WHILE_IDLE] = [150, 500, 4000]; // milliseconds between two looks
const TOAST_TIME = 6000;

let queue = Promise.resolve();
let wake = () => {};

export const header = () => document.getElementById("header").dataset;
const refresh = () => ({ headers: { "X-Refresh": header().stamp } });

// One thing at a time, so that each edit starts from the outcome of the one before.
export function inTurn(work) {
  queue = queue.then(work).catch((error) => {
    console.error(error);
    toast([notice(document.getElementById("announcer").dataset.failed)]);
  });
  return queue;
}

// Returns the server's complaint, if it has one.
export async function send(url, fields, { quietly = false } = {}) {
  const complaint = await draw(await post(url, { v: header().version, version: header().version, ...fields }, refresh()), quietly);
  wake();
  return complaint;
}

async function draw(response, quietly) {
  if (isLoginPage(response)) return location.reload();
  if (!response.ok) throw new Error(response.statusText);
  const page = await parse(response);
  const focused = focusOf(document.activeElement);
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id); // none if it has not changed
    if (fresh) part.replaceWith(fresh);
  }
  history.replaceState(null, "", response.url);
  focused()?.focus({ preventScroll: true });
  document.dispatchEvent(new Event("board:drawn"));
  const complaint = page.querySelector("#messages .error")?.textContent;
  const messages = [...page.getElementById("messages").children];
  if (messages.length && !(complaint && quietly)) toast(messages);
  return complaint;
}

function focusOf(element) {
  const job = element.closest("li[data-job]")?.dataset.job;
  if (job !== undefined) return () => document.querySelector(`li[data-job="${CSS.escape(job)}"] .pick`);
  return () => document.getElementById(element.id);
}

const notice = (textContent) => Object.assign(document.createElement("p"), { className: "notice error", textContent });

function toast(messages) {
  document.getElementById("messages").replaceChildren(...messages);
  for (const message of messages) setTimeout(() => message.remove(), TOAST_TIME * (message.matches(".error") ? 3 : 1));
}

async function look() {
  const response = await fetch(header().pulse);
  if (isLoginPage(response)) return location.reload();
  const { stamp, run } = await response.json();
  const inUse = () => document.querySelector(".dragging, [data-live] .menu[open], [data-live] input:focus");
  if (run) showProgress(run);
  if (stamp !== header().stamp && !inUse()) {
    await inTurn(async () => stamp !== header().stamp && draw(await fetch(location.href, refresh())));
  }
  return !run ? WHILE_IDLE : run.kind === "proof" ? WHILE_PROVING : WHILE_PLANNING;
}

export async function follow() {
  for (;;) {
    const woken = new Promise((resolve) => (wake = resolve));
    const delay = document.hidden ? WHILE_IDLE : await look().catch(() => WHILE_IDLE);
    await Promise.race([pause(delay), woken]);
  }
}

document.addEventListener("visibilitychange", () => wake());
