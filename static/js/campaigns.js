// Ticks are saved as they are made, one after the other, and the page keeps its place.

import { parse, post, within } from "./http.js";

const PATIENCE = 20_000; // milliseconds
const page = document.getElementById("campaign");
let saved = Promise.resolve();

function show(code, done) {
  for (const part of page.querySelectorAll(`[data-task="${CSS.escape(code)}"]`)) {
    part.classList.toggle("is-done", done);
    for (const box of part.querySelectorAll("input")) box.checked = done;
  }
}

async function save(code, done) {
  const reply = await within(PATIENCE, (signal) => post(page.dataset.tick, { code, done }, { signal })).catch(() => {});
  if (reply?.status === 204) return;
  show(code, !done);
  alert(reply?.status === 409 ? await reply.text() : page.dataset.failed);
}

async function refresh() {
  const fresh = await parse(await fetch(location.href));
  if (planOf(fresh) !== planOf(document)) return location.assign(location.pathname + location.search);
  for (const part of page.querySelectorAll("[data-fresh]")) part.replaceWith(fresh.getElementById(part.id) ?? part);
}

const planOf = (root) => root.querySelector("#change [name=plan]")?.value;

page?.addEventListener("change", ({ target }) => {
  const code = target.closest("[data-task]")?.dataset.task;
  if (!code) return;
  const done = target.checked;
  show(code, done);
  const own = (saved = saved.then(() => save(code, done)));
  own.then(() => own === saved && refresh()).catch(() => {});
});
