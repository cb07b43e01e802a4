// The technician's page. A tap shows at once, and the outbox gets it to the server.

import { isLoginPage, parse } from "./http.js";
import { Outbox } from "./outbox.js";

const REFRESH_EVERY = 20_000;
const DOUBLE_TAP = 500; // the next button takes the place of the one just pressed
const FURTHEST_FIRST = ["fixed", "failed", "started", "on_way"];
const banner = document.getElementById("outbox");
const refused = document.getElementById("refused");
const dialog = document.getElementById("failed-dialog");
const form = dialog.querySelector("form");
const outbox = new Outbox(banner.dataset.owner, () => Object.assign(refused, { hidden: false, textContent: refused.dataset.text }));
const cards = (state) => [...document.querySelectorAll(state ? `.stop[data-state="${state}"]` : ".stop")];
let served = document.getElementById("route").outerHTML;
let tappedAt = 0;
let failing = null;

// A card's taps, as "key:kind", are the server's and then this phone's own. The furthest one gives its state.
const tapsOf = (card) => card.dataset.taps.split(" ").filter(Boolean);

function apply(card, { key, kind, undoes }) {
  const others = tapsOf(card).filter((tap) => ![key, undoes].includes(tap.split(":")[0]));
  const taps = kind === "undo" ? others : [...others, `${key}:${kind}`];
  card.dataset.taps = taps.join(" ");
  card.dataset.state = FURTHEST_FIRST.find((state) => taps.some((tap) => tap.endsWith(`:${state}`))) ?? "pending";
}

function show() {
  for (const { url, call: work, fields } of outbox.taps) {
    const card = cards().find((each) => each.dataset.tap === url) ?? cards().findLast((each) => each.dataset.work === work);
    if (card) apply(card, fields);
  }
  const current = cards().findLast((card) => ["started", "on_way"].includes(card.dataset.state)) ?? cards("pending")[0];
  for (const card of cards()) card.querySelector("details").open = card === current;
}

function showOutbox() {
  banner.hidden = !outbox.taps.length;
  banner.textContent = `${outbox.needsLogin ? banner.dataset.login : banner.dataset.waiting} ${outbox.taps.length}`;
}

async function refresh() {
  const asked = Date.now();
  const response = await fetch(location.pathname, { signal: AbortSignal.timeout(REFRESH_EVERY), cache: "no-store" });
  if (isLoginPage(response)) return location.reload();
  const [route, fresh] = [document.getElementById("route"), (await parse(response)).getElementById("route")];
  if (!fresh || fresh.outerHTML === served || dialog.open || tappedAt >= asked) return;
  served = fresh.outerHTML;
  const order = (box) => [...box.querySelectorAll(".stop")].map((card) => card.dataset.work).join();
  if (order(fresh) !== order(route)) {
    const notice = Object.assign(document.createElement("p"), { className: "notice", textContent: fresh.dataset.changed });
    document.getElementById("messages").replaceChildren(notice);
  }
  route.replaceWith(fresh);
  show();
}

async function synchronize() {
  const slow = setTimeout(showOutbox, 1500);
  if (navigator.onLine) await outbox.send();
  clearTimeout(slow);
  showOutbox();
  if (navigator.onLine && !document.hidden) await refresh().catch(() => {});
}

function tap(card, details) {
  tappedAt = Date.now();
  served = null; // even the same page again is news, after a tap and its undoing
  outbox.add(card.dataset.tap, card.dataset.work, details);
  document.getElementById("messages").replaceChildren();
  show();
  document.querySelector(".stop details[open] summary")?.focus();
  synchronize();
}

document.addEventListener("click", ({ target }) => {
  const { kind, reason } = target.dataset;
  if (!kind || Date.now() - tappedAt < DOUBLE_TAP) return;
  const card = target.closest(".stop");
  if (kind === "undo") return tap(card, { kind, undoes: tapsOf(card).at(-1)?.split(":")[0] ?? "" });
  if (kind !== "failed" || reason) return tap(card, reason ? { kind, reason } : { kind });
  failing = card;
  form.reset();
  form.hold_until.parentElement.hidden = true;
  dialog.showModal();
});

const holds = () => form.dataset.holds.split(" ").includes(form.reason.value);
form.addEventListener("change", () => (form.hold_until.parentElement.hidden = !holds()));
form.addEventListener("submit", (event) => {
  event.preventDefault();
  dialog.close();
  tap(failing, { kind: "failed", reason: form.reason.value, note: form.note.value, hold_until: holds() ? form.hold_until.value : "" });
});

addEventListener("online", synchronize);
document.addEventListener("visibilitychange", synchronize);
setInterval(synchronize, REFRESH_EVERY);
show();
synchronize();

navigator.serviceWorker?.register(banner.dataset.worker).then(async () => {
  const { active } = await navigator.serviceWorker.ready;
  const files = performance.getEntriesByType("resource").map(({ name }) => name).filter((name) => name.includes("/static/"));
  active.postMessage([location.href, ...files]);
}).catch(() => {}); // without it the page still keeps taps, but cannot be reopened with no signal
