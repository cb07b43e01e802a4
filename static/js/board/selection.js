// One camera and one technician can be chosen, and one camera hovered. Every pane shows which.

import { focus, header, refresh } from "./live.js";

export const chosen = { camera: null, job: "", crew: null };

const tell = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
export const routeOf = (crew) => document.querySelector(`.route[data-crew="${CSS.escape(crew)}"]`);

function mark(name, camera) {
  for (const old of document.querySelectorAll(`[data-camera].${name}`)) old.classList.remove(name);
  for (const each of document.querySelectorAll(`[data-camera="${camera}"]`)) each.classList.add(name);
}

function markAll() {
  mark("selected", chosen.camera);
  for (const route of document.querySelectorAll(".route[data-crew]")) {
    route.classList.toggle("chosen", route.dataset.crew === chosen.crew);
    route.querySelector(".choose").ariaPressed = route.dataset.crew === chosen.crew;
  }
}

export function select({ camera = null, job = "" }, from) {
  Object.assign(chosen, { camera, job });
  markAll();
  tell("board:selected", camera);
  for (const pane of document.querySelectorAll(".queue, .routes")) {
    const shown = pane.querySelector("li.selected") ?? pane.querySelector(".selected");
    if (!pane.contains(from)) shown?.scrollIntoView({ block: "nearest" });
  }
}

// Without `loading`, the caller is about to have the board drawn.
export function choose(crew, loading = true) {
  chosen.crew = crew;
  focus.set("technician", crew === null ? "" : routeOf(crew).dataset.technician);
  markAll();
  tell("board:chosen", { crew, alone: !header().manual });
  if (loading && !header().listsAll) refresh().then(() => crew !== null && routeOf(crew)?.scrollIntoView({ block: "nearest" }));
}

function hover(camera) {
  mark("hovered", camera);
  tell("board:hovered", camera);
}

function hoverRoute(crew) {
  for (const route of document.querySelectorAll(".route")) route.classList.toggle("hovered", route.dataset.crew === crew);
  tell("board:hovered-route", crew);
}

function picked(thing, from, byKeyboard) {
  select(thing, from);
  tell("board:picked", { ...thing, byKeyboard });
}

document.addEventListener("click", ({ target, detail }) => {
  const [thing, route] = [target.closest("[data-camera]"), target.closest(".route[data-crew]")];
  if (target.closest("form, a, .move, .hours")) return;
  if (thing) detail > 1 || picked({ ...thing.dataset }, thing, !detail);
  else if (route) choose(route.dataset.crew === chosen.crew && !header().manual ? null : route.dataset.crew);
});

document.querySelector(".panes").addEventListener("pointerover", ({ target }) => {
  if (target.closest(".map")) return;
  hover(target.closest("[data-camera]")?.dataset.camera ?? null);
  hoverRoute(target.closest(".route")?.dataset.crew ?? null);
});
for (const pane of document.querySelectorAll(".pane")) pane.addEventListener("pointerleave", () => (hover(null), hoverRoute(null)));

document.addEventListener("map:picked", ({ detail }) => picked(detail, null, false));
document.addEventListener("map:hovered", ({ detail }) => hover(detail));
document.addEventListener("map:hovered-route", ({ detail }) => hoverRoute(detail));
document.addEventListener("map:chosen", ({ detail }) => routeOf(detail) && choose(detail));
document.addEventListener("map:reset", () => header().manual || choose(null));
document.addEventListener("board:drawn", () => (chosen.crew !== null && !routeOf(chosen.crew) ? choose(null, false) : markAll()));
