// Dragging a stop, from a list or a timeline, to a list or a timeline. On a touch screen the Move button does this.

import { editable, move } from "./editor.js";

const THRESHOLD = 5; // pixels before a press becomes a drag
const EDGE = 50; // pixels from the window's edge at which it scrolls
const MARKS = ["drop-before", "drop-after", "drop-into"];
let drag = null;

function targetAt(x, y) {
  const row = document.elementFromPoint(x, y)?.closest("[data-crew]");
  if (!row) return null;
  const stops = row.dataset.crew ? [...row.querySelectorAll("[data-job]")].filter((stop) => stop.dataset.job !== drag.job) : [];
  const isPassed = (stop) => {
    const box = stop.getBoundingClientRect();
    return row.matches(".timeline") ? x > box.x + box.width / 2 : y > box.y + box.height / 2;
  };
  const place = stops.filter(isPassed).length;
  const [marked, mark] = stops[place] ? [stops[place], MARKS[0]] : place ? [stops.at(-1), MARKS[1]] : [row, MARKS[2]];
  return { crew: row.dataset.crew, place, marked, mark };
}

function aim() {
  drag.target?.marked.classList.remove(...MARKS);
  drag.target = targetAt(drag.x, drag.y);
  drag.target?.marked.classList.add(drag.target.mark);
  Object.assign(drag.ghost.style, { left: `${drag.x + 12}px`, top: `${drag.y + 8}px` });
}

function scrollAtEdges() {
  if (!drag?.ghost) return;
  const past = Math.max(0, drag.y - innerHeight + EDGE) + Math.min(0, drag.y - EDGE);
  if (past) {
    scrollBy(0, past / 3);
    aim();
  }
  requestAnimationFrame(scrollAtEdges);
}

function finish(dropped) {
  const { job, ghost, target } = drag ?? {};
  drag = null;
  ghost?.remove();
  target?.marked.classList.remove(...MARKS);
  document.body.classList.remove("dragging");
  if (dropped && target) move(job, () => target);
}

document.addEventListener("pointerdown", (event) => {
  const stop = event.target.closest("[data-job]:not([data-fixed])");
  if (stop && editable() && event.button === 0 && event.pointerType !== "touch") {
    drag = { job: stop.dataset.job, from: [event.clientX, event.clientY] };
  }
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag) return;
  Object.assign(drag, { x, y });
  if (!drag.ghost && Math.hypot(x - drag.from[0], y - drag.from[1]) > THRESHOLD) {
    drag.ghost = document.body.appendChild(Object.assign(document.createElement("div"), { className: "ghost", textContent: drag.job }));
    document.body.classList.add("dragging");
    scrollAtEdges();
  }
  if (drag.ghost) aim();
});

document.addEventListener("pointerup", () => finish(true));
document.addEventListener("pointercancel", () => finish(false));
document.addEventListener("keydown", ({ key }) => key === "Escape" && finish(false));
