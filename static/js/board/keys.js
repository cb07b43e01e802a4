// The keyboard's equivalents of dragging, and the board's shortcuts.

import { editable, move, undo } from "./editor.js";

function toNeighbour(step) {
  return (routes, crew, place) => {
    const names = [...routes.keys()];
    const next = crew ? names[names.indexOf(crew) + step] : names.at(step > 0 ? 0 : -1);
    return next !== undefined && { crew: next, place: crew ? place : Infinity };
  };
}

const WITH_SHIFT = {
  ArrowUp: (routes, crew, place) => ({ crew, place: place - 1 }),
  ArrowDown: (routes, crew, place) => ({ crew, place: place + 1 }),
  ArrowLeft: toNeighbour(-1),
  ArrowRight: toNeighbour(1),
};

function actionFor(event) {
  const { key, target } = event;
  if (target.closest("input, select, textarea, dialog") || event.altKey) return null;
  if (event.ctrlKey || event.metaKey) return key.toLowerCase() === "z" && editable() && undo;
  if (key.toLowerCase() === "n") return () => document.getElementById("report")?.click();
  const job = target.closest("li[data-job]:not([data-fixed])")?.dataset.job;
  const choose = event.shiftKey ? WITH_SHIFT[key] : ["Delete", "Backspace"].includes(key) && (() => ({ crew: "" }));
  return job !== undefined && choose && editable() && (() => move(job, choose));
}

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
