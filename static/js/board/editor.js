// Moving stops, and undoing that. The server prices each change; a crew named "" is the jobs left out.

import { header, inTurn, send } from "./live.js";

let undoable = []; // the routes before each change, while nobody else has touched the plan
let expected = null;

function current() {
  const data = document.getElementById("editor");
  return data && JSON.parse(data.textContent);
}

const identity = () => `${header().version} ${current()?.revision}`;

export const editable = () => Boolean(header().edit);
export const currentRoutes = () => new Map(current().routes);

async function save(routes) {
  const orders = JSON.stringify(Object.fromEntries(routes));
  expected = null;
  const complaint = await send(header().edit, { revision: current().revision, orders });
  expected = identity();
  if (complaint) undoable = [];
  return !complaint;
}

// `choose` is given the routes without the job, and where it was. It returns the new crew and place, or nothing.
export function move(job, choose) {
  return inTurn(async () => {
    const [before, after] = [currentRoutes(), currentRoutes()];
    const [crew, jobs] = [...after].find(([, each]) => each.includes(job)) ?? ["", [job]];
    const place = jobs.indexOf(job);
    jobs.splice(place, 1);
    const target = choose(after, crew, place);
    if (!target) return;
    after.get(target.crew)?.splice(Math.max(target.place, begun(target.crew)), 0, job);
    if (JSON.stringify([...after]) === JSON.stringify([...before])) return;
    if (await save(after)) undoable.push(before);
    update();
    announce(job);
  });
}

export function undo() {
  return inTurn(async () => {
    if (undoable.length) await save(undoable.pop());
    update();
  });
}

// Nothing goes in ahead of work that has begun.
function begun(crew) {
  const stops = [...document.querySelectorAll(`.route[data-crew="${CSS.escape(crew)}"] [data-job]`)];
  return stops.findLastIndex((stop) => "fixed" in stop.dataset) + 1;
}

function announce(job) {
  const stop = document.querySelector(`li[data-job="${CSS.escape(job)}"]`);
  const heading = stop.closest(".route").querySelector("h2");
  document.getElementById("announcer").textContent = [heading, stop, document.getElementById("cost")].map((each) => each.innerText).join(". ");
}

function update() {
  if (expected && expected !== identity()) undoable = [];
  document.body.classList.toggle("editable", editable());
  document.getElementById("undo")?.toggleAttribute("disabled", !undoable.length);
}

document.addEventListener("board:drawn", update);
document.addEventListener("click", ({ target }) => target.id === "undo" && undo());
update();
