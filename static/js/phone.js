// The technician's page. A tap shows at once, and the outbox gets it to the server.

import { isLoginPage, parse } from "./http.js";
import { Outbox } from "./outbox.js";

const REFRESH_EVERY = 20_000;
const DOUBLE_TAP = 500; // the next button takes the place of the one just pressed
const banner = document.getElementById("outbox");
const refused = document.getElementById("refused");
const dialog = document.getElementById("failed-dialog");
const form = dialog.querySelector("form");
const outbox = new Outbox(banner.dataset.owner, () => Object.assign(refused, { hidden: false, textContent: refused.dataset.text }));
const cards = (state) => [...document.querySelectorAll(state ? `.stop[data-state="${state}"]` : ".stop")];
let served = document.getElementById("route").outerHTML;
let tappedAt = 0;
let failing = null;

function show() {
  for (const { call: work, fields } of outbox.taps) {
    const card = cards().findLast((each) => each.dataset.work === work);
    if (card) card.dataset.state = fields.kind;
  }
  const current = cards("started")[0] ?? cards("on_way").at(-1) ?? cards("pending")[0];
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
  outbox.add(card.dataset.tap, card.dataset.work, details);
  document.getElementById("messages").replaceChildren();
  show();
  document.querySelector(".stop details[open] summary")?.focus();
  synchronize();
}

document.addEventListener("click", ({ target }) => {
  const { kind } = target.dataset;
  if (!kind || Date.now() - tappedAt < DOUBLE_TAP) return;
  if (kind !== "failed") return tap(target.closest(".stop"), { kind });
  failing = target.closest(".stop");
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
