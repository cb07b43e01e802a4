// Lays what this phone has recorded over the route as the server drew it.

import { outbox } from "./outbox.js";
import { loadPhoto } from "./photos.js";
import { KINDS, clock, element } from "./status.js";

export const FURTHEST_FIRST = ["fixed", "failed", "started", "on_way"];
const BREAKS = ["break", "resume"];
const blank = document.getElementById("blank-entry");

export const cards = () => [...document.querySelectorAll(".stop")];
export const cardFor = ({ url, call }) => cards().find((card) => card.dataset.tap === url) ?? cards().filter((card) => card.dataset.work === call).pop();
export const targetOf = ({ dataset }) => ({ url: dataset.tap, call: dataset.work });

// A box's taps, as "key:kind", are the server's and then this phone's own.
export const tapsOf = (box) => box.dataset.taps.split(" ").filter(Boolean).map((tap) => tap.split(":")).map(([key, kind]) => ({ key, kind }));

// What a stop's notes and photos hold, in the words of its `asks`.
export const contentsOf = (box) => [...box.querySelectorAll("[data-has]")].flatMap((item) => item.dataset.has.split(" "));

export function currentCard() {
  const inState = (...states) => cards().filter((card) => states.includes(card.dataset.state));
  const latest = tapsOf(document.getElementById("road")).map(({ key }) => key);
  const recency = (card) => latest.indexOf(tapsOf(card).pop()?.key);
  return inState("started", "on_way").sort((one, other) => recency(one) - recency(other)).pop() ?? inState("pending")[0];
}

function addTap(box, { key, kind, undoes }, kinds) {
  const others = tapsOf(box).filter((tap) => tap.key !== undoes);
  const isNew = kinds.includes(kind) && !others.some((tap) => tap.key === key);
  box.dataset.taps = [...others, ...(isNew ? [{ key, kind }] : [])].map((tap) => `${tap.key}:${tap.kind}`).join(" ");
}

function remark({ key, kind, note, parts }) {
  const lines = [note && element("q", { className: "note", textContent: note }), parts && element("div", { className: "note", textContent: `${blank.dataset.parts}: ${parts}` })];
  if (kind !== "photo") return lines.filter(Boolean);
  const [frame, image] = [element("span", { className: "photo" }), element("img", { alt: KINDS.photo, width: 64, height: 64 })];
  loadPhoto(key).then((blob) => blob && Object.assign(image, { src: URL.createObjectURL(blob), onload: () => URL.revokeObjectURL(image.src) }));
  frame.append(image);
  return [frame];
}

function addEntry(list, { label, fields }) {
  const { key, kind, note, parts } = fields;
  if (list.querySelector(`[data-key="${key}"]`)) return;
  const item = list.appendChild(blank.content.firstElementChild.cloneNode(true));
  const [text, button] = item.children;
  item.dataset.key = button.dataset.undoes = key;
  if (!list.matches(".remarks")) return text.append(element("time", { textContent: clock(fields.at) }), ` ${label}`);
  item.dataset.has = [note && "note", parts && "parts", kind === "photo" && "photo"].filter(Boolean).join(" ");
  button.textContent = blank.dataset.remove;
  text.append(...remark(fields));
}

function showOn(card, entry) {
  const { kind, undoes } = entry.fields;
  const boxes = [card, ...document.querySelectorAll(`dialog[open][data-asks][data-work="${card.dataset.work}"]`)];
  if (["note", "photo"].includes(kind)) return boxes.forEach((box) => addEntry(box.querySelector(".remarks"), entry));
  if (kind === "undo" && !tapsOf(card).some(({ key }) => key === undoes)) return;
  if (kind === "failed") card.querySelector(".state .failed").textContent = entry.label?.slice(`${card.dataset.code}: `.length) ?? KINDS.failed;
  addTap(card, entry.fields, FURTHEST_FIRST);
  card.dataset.state = FURTHEST_FIRST.find((state) => tapsOf(card).some((tap) => tap.kind === state)) ?? "pending";
}

function showBreak(road) {
  const latest = tapsOf(road).filter(({ kind }) => [...BREAKS, "on_way", "started"].includes(kind)).pop();
  const [resting, isResting] = [document.getElementById("resting"), latest?.kind === "break"];
  [resting.hidden, document.getElementById("working").hidden] = [!isResting, isResting];
  if (isResting) resting.querySelector("time").textContent = road.querySelector(`[data-key="${latest.key}"] time`).textContent;
}

function showChoices(card) {
  card.querySelector('[data-kind="undo"]').textContent = `${KINDS.undo}: ${KINDS[tapsOf(card).pop()?.kind] ?? ""}`;
  const app = card.querySelector(`[data-app="${localStorage.navigation}"]`);
  if (app) card.querySelector(".navigate").href = app.href;
}

export function showStops() {
  const [road, entries] = [document.getElementById("road"), outbox.all];
  const undone = entries.map(({ fields }) => fields.undoes).filter(Boolean);
  for (const entry of entries.filter(({ fields }) => !undone.includes(fields.key))) {
    const [card, isOnRoad] = [cardFor(entry), entry.url === road.dataset.tap];
    if (card) showOn(card, entry);
    if (card || isOnRoad) addTap(road, entry.fields, [...FURTHEST_FIRST, ...BREAKS]);
    if (isOnRoad && entry.fields.kind !== "undo") addEntry(road.querySelector(".entries"), entry);
  }
  for (const key of undone) for (const item of document.querySelectorAll(`[data-key="${key}"]`)) item.remove();
  showBreak(road);
  cards().forEach(showChoices);
}

export function showMenu(card, isShown) {
  card.querySelector(".more").setAttribute("aria-expanded", isShown);
}

// Opens the stop that the technician is at or should go to next, and shuts the others.
export function advance(staysOpen = () => false) {
  const current = currentCard();
  for (const card of cards()) {
    card.firstElementChild.open = card === current || staysOpen(card);
    showMenu(card, false);
  }
  for (const part of current ? [current, current.querySelector(".taps")] : []) part.scrollIntoView({ block: "nearest" });
  return current;
}
