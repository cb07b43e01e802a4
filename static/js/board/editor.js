// Changing the routes, and undoing that. The server prices each change; a crew named "" is the jobs left out.

import { header, inTurn, send } from "./live.js";
import { chosen, choose, routeOf } from "./selection.js";

const MOST_UNDOABLE = 50;
// The routes before each change, or null if it began a draft, which is then discarded. They outlast a reload, and hold
// while the plan is as `expected`, so until somebody else touches it.
let { undoable = [], expected = null } = JSON.parse(sessionStorage.getItem("undo")) ?? {};

function current() {
  const data = document.getElementById("editor");
  return data && JSON.parse(data.textContent);
}

const identity = () => `${actions()?.edit} ${current()?.revision}`;
export const actions = () => document.getElementById("actions")?.dataset;
export const revision = () => current().revision;
export const currentRoutes = () => new Map(current().routes);
export const begun = (crew) => new Map(current().begun).get(crew) ?? 0;
const asField = (routes) => JSON.stringify(Object.fromEntries(routes));

async function save(url, fields, options) {
  expected = null;
  const complaint = await send(url, fields instanceof FormData ? fields : { revision: revision(), ...fields }, options);
  expected = identity();
  return complaint;
}

// Sends a change that can be undone, and returns any complaint.
export async function change(url, fields, options) {
  const [before, was, version] = [currentRoutes(), identity(), header().version];
  const complaint = await save(url, fields, options);
  if (!complaint) undoable.push(header().version === version || header().manual ? [...before] : null);
  else if (identity() !== was) undoable = [];
  update();
  return complaint;
}

// `where` is given the routes without the job, and where it was. It returns the new crew and place, or nothing.
export function move(job, where) {
  return inTurn(async () => {
    const [before, after] = [currentRoutes(), currentRoutes()];
    const [crew, jobs] = [...after].find(([, each]) => each.includes(job)) ?? ["", [job]];
    const place = jobs.indexOf(job);
    jobs.splice(place, 1);
    const target = where(after, crew, place);
    if (!target) return;
    after.get(target.crew)?.splice(Math.max(target.place, begun(target.crew)), 0, job);
    if (asField(after) === asField(before)) return;
    if (target.follow && chosen.crew !== null && target.crew) choose(target.crew, false);
    if (!(await change(actions().edit, { orders: asField(after) }))) announce(job, target.crew);
  });
}

export function undo() {
  return inTurn(async () => {
    if (!undoable.length) return;
    const routes = undoable.pop();
    if (await (routes ? save(actions().edit, { orders: asField(routes) }) : save(actions().discard))) undoable = [];
    update();
  });
}

function announce(job, crew) {
  const place = routeOf(crew)?.querySelector(`.track [data-job="${CSS.escape(job)}"]`);
  const said = place ? [crew, currentRoutes().get(crew).indexOf(job) + 1, place.title] : [job, document.querySelector("[data-nobody]").dataset.nobody];
  document.getElementById("announcer").textContent = [...said, document.getElementById("cost").textContent].join(". ");
}

function update() {
  if (expected && expected !== identity()) undoable = [];
  sessionStorage.setItem("undo", JSON.stringify({ undoable: (undoable = undoable.slice(-MOST_UNDOABLE)), expected }));
  document.body.classList.toggle("editable", Boolean(actions()));
  document.body.classList.toggle("workable", Boolean(actions() && header().workable));
  document.getElementById("undo")?.toggleAttribute("disabled", !undoable.length);
}

document.addEventListener("board:drawn", update);
document.addEventListener("click", ({ target }) => target.id === "undo" && undo());
