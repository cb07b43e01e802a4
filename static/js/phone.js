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
let refreshesWanted = 0;

// A card's taps, as "key:kind", are the server's and then this phone's own. The furthest one gives its state.
const tapsOf = (card) => card.dataset.taps.split(" ").filter(Boolean);

function apply(card, { key, kind, undoes }) {
  const others = tapsOf(card).filter((tap) => ![key, undoes].includes(tap.split(":")[0]));
  const taps = kind === "undo" ? others : [...others, `${key}:${kind}`];
  card.dataset.taps = taps.join(" ");
  card.dataset.state = FURTHEST_FIRST.find((state) => taps.some((tap) => tap.endsWith(`:${state}`))) ?? "pending";
}

const current = () => cards().findLast((card) => ["started", "on_way"].includes(card.dataset.state)) ?? cards("pending")[0];

function show(alsoOpen = []) {
  for (const { url, call: work, fields } of outbox.all) {
    const card = cards().find((each) => each.dataset.tap === url) ?? cards().findLast((each) => each.dataset.work === work);
    if (card) apply(card, fields);
    served = null; // even the same page again is now news: the tap may be refused, or taken back
  }
  const open = current();
  for (const card of cards()) card.querySelector("details").open = card === open || alsoOpen.includes(card.dataset.work);
}

function showOutbox() {
  banner.hidden = !outbox.taps.length;
  banner.textContent = `${outbox.needsLogin ? banner.dataset.login : banner.dataset.waiting} ${outbox.taps.length}`;
}

async function refresh() {
  const [asked, known] = [Date.now(), outbox.sent];
  const response = await fetch(location.pathname, { signal: AbortSignal.timeout(REFRESH_EVERY), cache: "no-store" });
  if (isLoginPage(response)) return location.reload();
  const [route, fresh] = [document.getElementById("route"), (await parse(response)).getElementById("route")];
  if (!fresh || fresh.outerHTML === served || dialog.open || tappedAt >= asked) return;
  served = fresh.outerHTML;
  outbox.forget(known);
  const order = (box) => [...box.querySelectorAll(".stop")].map((card) => card.dataset.work).join();
  if (order(fresh) !== order(route)) {
    const notice = Object.assign(document.createElement("p"), { className: "notice", textContent: fresh.dataset.changed });
    document.getElementById("messages").replaceChildren(notice);
  }
  const opened = cards().filter((card) => card.querySelector("details").open && card !== current());
  route.replaceWith(fresh);
  show(opened.map((card) => card.dataset.work));
}

// One at a time, so that an older page never overtakes a newer one.
async function refreshInTurn() {
  if (refreshesWanted++) return;
  for (; refreshesWanted; refreshesWanted = Math.min(refreshesWanted - 1, 1)) await refresh().catch(() => {});
}

async function synchronize() {
  const slow = setTimeout(showOutbox, 1500);
  if (navigator.onLine) await outbox.send();
  clearTimeout(slow);
  showOutbox();
  if (navigator.onLine && !document.hidden) await refreshInTurn();
}

function showTap() {
  tappedAt = Date.now();
  document.getElementById("messages").replaceChildren();
  show();
}

function tap(card, details) {
  outbox.add(card.dataset.tap, card.dataset.work, details);
  showTap();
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

addEventListener("storage", ({ key, newValue }) => {
  if (newValue && key.startsWith(outbox.prefix)) showTap(); // made in another tab
  showOutbox();
});
addEventListener("online", synchronize);
document.addEventListener("visibilitychange", synchronize);
setInterval(synchronize, REFRESH_EVERY);
show();
synchronize();

async function keepForNoSignal() {
  await navigator.serviceWorker.register(banner.dataset.worker);
  const { active } = await navigator.serviceWorker.ready;
  const files = performance.getEntriesByType("resource").map(({ name }) => name).filter((name) => name.includes("/static/"));
  active.postMessage([location.href, ...files]);
}

// Only once the page has loaded is its list of files whole. If this fails, taps are still kept, but the page is not.
addEventListener("load", () => keepForNoSignal().catch(() => {}));
