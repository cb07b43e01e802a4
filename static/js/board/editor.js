// Moving stops, and undoing that. The server prices each change; a lane named "" is the jobs left out.

import { header, inTurn, send } from "./live.js";

let undoable = []; // the routes before each change, while nobody else has touched the plan
let expected = null;

function current() {
  const data = document.getElementById("editor");
  return data && JSON.parse(data.textContent);
}

const identity = () => `${header().version} ${current()?.revision}`;

export const editable = () => Boolean(header().edit);
export const lanes = () => new Map(current().lanes);

async function save(routes) {
  const orders = JSON.stringify(Object.fromEntries(routes));
  expected = null;
  const complaint = await send(header().edit, { revision: current().revision, orders });
  expected = identity();
  if (complaint) undoable = [];
  return !complaint;
}

// `choose` is given the routes without the job, and where it was. It returns the new lane and place, or nothing.
export function move(job, choose) {
  return inTurn(async () => {
    const [before, after] = [lanes(), lanes()];
    const [lane, jobs] = [...after].find(([, each]) => each.includes(job)) ?? ["", [job]];
    const place = jobs.indexOf(job);
    jobs.splice(place, 1);
    const target = choose(after, lane, place);
    if (!target) return;
    after.get(target.lane)?.splice(Math.max(target.place, begun(target.lane)), 0, job);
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
function begun(lane) {
  const stops = [...document.querySelectorAll(`.lane[data-lane="${CSS.escape(lane)}"] [data-job]`)];
  return stops.findLastIndex((stop) => "fixed" in stop.dataset) + 1;
}

function announce(job) {
  const stop = document.querySelector(`li[data-job="${CSS.escape(job)}"]`);
  const lane = stop.closest(".lane").querySelector("h2");
  document.getElementById("announcer").textContent = [lane, stop, document.getElementById("cost")].map((each) => each.innerText).join(". ");
}

function update() {
  if (expected && expected !== identity()) undoable = [];
  document.body.classList.toggle("editable", editable());
  document.getElementById("undo")?.toggleAttribute("disabled", !undoable.length);
}

document.addEventListener("board:drawn", update);
document.addEventListener("click", ({ target }) => target.id === "undo" && undo());
update();
