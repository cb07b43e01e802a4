// The keyboard's equivalents of dragging, and the board's shortcuts.

import { actions, move, undo } from "./editor.js";

function toNeighbour(step) {
  return (routes, crew, place) => {
    const names = [...routes.keys()];
    const next = crew ? names[names.indexOf(crew) + step] : names.at(step > 0 ? 0 : -1);
    return next !== undefined && { crew: next, place: crew ? place : Infinity, follow: true };
  };
}

const WITH_SHIFT = {
  ArrowUp: (routes, crew, place) => ({ crew, place: place - 1 }),
  ArrowDown: (routes, crew, place) => ({ crew, place: place + 1 }),
  ArrowLeft: toNeighbour(-1),
  ArrowRight: toNeighbour(1),
};

function stopInHand(target) {
  const selected = target === document.body && document.querySelector(".track .selected, .item.selected");
  const stop = target.closest("[data-job]") ?? selected;
  return stop && !stop.matches(".fixed-place") && stop.dataset.job;
}

function actionFor(event) {
  const { key, target } = event;
  if (target.closest("input:not([type=radio]), select, textarea, dialog, #panel") || event.altKey) return null;
  if (event.ctrlKey || event.metaKey) return key.toLowerCase() === "z" && actions() && undo;
  if (key.toLowerCase() === "n") return () => document.getElementById("report")?.click();
  if (key === "/") return () => document.getElementById("search").q.select();
  const job = stopInHand(target);
  const where = event.shiftKey ? WITH_SHIFT[key] : ["Delete", "Backspace"].includes(key) && (() => ({ crew: "" }));
  return job && where && actions() && (() => move(job, where));
}

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
