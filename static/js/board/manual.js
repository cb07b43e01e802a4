// A manual plan: pick a van, by a click or its letter, then click its stops in order. A second click takes a stop back.

import { shutPanel } from "../panel.js";
import { actions, currentRoutes, move } from "./editor.js";
import { header } from "./live.js";
import { choose, chosen } from "./selection.js";

let wasManual = false;

const isManual = () => Boolean(header().manual && actions());

// On a narrow screen the routes are out of sight while stops are picked, so the vans are listed here too.
function listVans() {
  const list = document.getElementById("van");
  list.replaceChildren(...[...currentRoutes()].map(([crew, jobs]) => new Option(`${crew} (${jobs.length})`, crew)));
  list.value = chosen.crew;
}

document.addEventListener("board:picked", ({ detail: { job } }) => {
  const crew = chosen.crew;
  if (isManual() && job && crew !== null) move(job, (routes, from) => (from === crew ? { crew: "" } : { crew, place: Infinity }));
});

document.addEventListener("board:drawn", () => {
  const changed = isManual() !== wasManual;
  document.body.classList.toggle("manual", (wasManual = isManual()));
  if (changed) choose(wasManual ? (currentRoutes().keys().next().value ?? null) : null);
  if (changed && wasManual) {
    shutPanel();
    document.querySelector("[name=pane][value=queue]").checked = true;
    document.querySelector(".panes").scrollIntoView({ block: "nearest" });
  }
  if (wasManual) listVans();
});

document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  if (!isManual() || ctrlKey || metaKey || altKey || target.closest("input, select, textarea, dialog")) return;
  const badge = [...document.querySelectorAll("[data-crew] .choose .badge")].find((each) => each.textContent === key.toUpperCase());
  if (badge) choose(badge.closest(".route").dataset.crew);
});

document.addEventListener("board:chosen", () => isManual() && listVans());
document.getElementById("van").addEventListener("change", ({ target }) => choose(target.value));
