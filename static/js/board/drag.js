// Dragging a stop to a list, a timeline or the queue, with what the drop would cost. On a touch screen, Move does this.

import { actions, begun, currentRoutes, move } from "./editor.js";
import { give } from "./giving.js";
import { header } from "./live.js";
import { offersFor, showOffer } from "./offers.js";

const THRESHOLD = 5; // pixels before a press becomes a drag
const EDGE = 36; // pixels from the edge of the timelines at which they scroll
const MARKS = ["drop-before", "drop-after", "drop-into"];
let drag = null;

// A fault that the plan does not have goes to its cheapest place, wherever in the route it is dropped.
function targetAt(x, y) {
  const under = document.elementFromPoint(x, y);
  const box = under?.closest("[data-crew]");
  if (!box || !(drag.job || box.dataset.crew)) return null;
  const { crew } = box.dataset;
  if (!crew || !drag.job) return { crew, place: 0, marked: box, mark: MARKS[2] };
  const list = under.closest("ol");
  const stops = [...(list ?? box.querySelector(".track")).querySelectorAll("[data-job]:not(.fixed-place)")].filter((stop) => stop.dataset.job !== drag.job);
  const next = stops.find((stop) => {
    const { left, top, width, height } = stop.getBoundingClientRect();
    return list ? y <= top + height / 2 : x <= left + width / 2;
  });
  const others = drag.routes.get(crew).filter((job) => job !== drag.job);
  const place = Math.max(next ? others.indexOf(next.dataset.job) : others.length, begun(crew));
  const [marked, mark] = next ? [next, MARKS[0]] : stops.length ? [stops.at(-1), MARKS[1]] : [box, MARKS[2]];
  return { crew, place, marked, mark };
}

async function price({ job, fault, target, ghost }) {
  if (!target) return showOffer(ghost.lastChild, null);
  const { offers } = await offersFor(job ? { job, crew: target.crew } : { fault });
  if (drag?.target === target) showOffer(ghost.lastChild, job ? offers[target.place] : offers.find(({ crew }) => crew === target.crew));
}

function aim() {
  const [before, target] = [drag.target, targetAt(drag.x, drag.y)];
  Object.assign(drag.ghost.style, { left: `${drag.x + 14}px`, top: `${Math.min(drag.y + 12, innerHeight - 90)}px` });
  if (before?.marked === target?.marked && before?.mark === target?.mark) return;
  before?.marked.classList.remove(...MARKS);
  target?.marked.classList.add(target.mark);
  drag.target = target;
  showOffer(drag.ghost.lastChild, null);
  price(drag);
}

function scrollAtEdges() {
  if (!drag?.ghost) return;
  const pane = document.getElementById("timelines");
  const { left, right, top, bottom } = pane.getBoundingClientRect();
  const past = Math.max(0, drag.y - bottom + EDGE) + Math.min(0, drag.y - top - EDGE);
  if (past && left < drag.x && drag.x < right) {
    pane.scrollBy(0, past / 3);
    aim();
  }
  requestAnimationFrame(scrollAtEdges);
}

function begin() {
  drag.routes = currentRoutes();
  drag.ghost = document.body.appendChild(Object.assign(document.createElement("div"), { className: "ghost" }));
  drag.ghost.append(Object.assign(document.createElement("strong"), { textContent: drag.name }), document.createElement("div"));
  document.body.classList.add("dragging");
  scrollAtEdges();
}

function finish(dropped) {
  const { job, fault, ghost, target, fromQueue } = drag ?? {};
  drag = null;
  if (!ghost) return;
  ghost.remove();
  target?.marked.classList.remove(...MARKS);
  document.body.classList.remove("dragging");
  // The release would also count as a click on whatever holds both ends of the drag.
  const swallow = (event) => event.stopPropagation();
  addEventListener("click", swallow, { capture: true, once: true });
  setTimeout(() => removeEventListener("click", swallow, { capture: true }));
  if (!dropped || !target || (fromQueue && !target.crew)) return;
  if (job) move(job, () => target);
  else give(fault, target.crew);
}

document.addEventListener("pointerdown", (event) => {
  const thing = event.target.closest("[data-job]:not(.fixed-place)");
  if (!thing || !actions() || event.button !== 0 || event.pointerType === "touch") return;
  const { job, fault } = thing.dataset;
  const [name, fromQueue] = [job || thing.querySelector("strong").textContent, thing.matches(".item")];
  if (job || header().workable) drag = { job, fault, name, fromQueue, from: [event.clientX, event.clientY] };
});

document.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag) return;
  Object.assign(drag, { x, y });
  if (!drag.ghost && Math.hypot(x - drag.from[0], y - drag.from[1]) > THRESHOLD) begin();
  if (drag.ghost) aim();
});

document.addEventListener("pointerup", () => finish(true));
document.addEventListener("pointercancel", () => finish(false));
document.addEventListener("keydown", ({ key }) => key === "Escape" && finish(false));
