// The dialog in which a technician goes through a task's checklist. What fails is sent with the tap that closes it.

import { complain, onSubmit, open } from "./dialogs.js";
import { tap } from "./taps.js";

const dialog = document.getElementById("checklist-dialog");
const answers = dialog.querySelector(".answers");
const DRAFT = `checklist:${document.body.dataset.user}`; // so that leaving for a photo, or a reload, loses no answer

const answerTo = (row) => row.querySelector(":checked")?.value;
const textOf = (row) => row.querySelector("legend").textContent;

function close(box, failed) {
  tap(box, { kind: "fixed", failed_items: failed.join("\n") }, `${box.dataset.code}: ${dialog.dataset.done}`);
}

function rowFor(text, number, answer) {
  const row = dialog.querySelector("template").content.firstElementChild.cloneNode(true);
  row.querySelector("legend").textContent = text;
  for (const input of row.querySelectorAll("input")) Object.assign(input, { name: `item-${number}`, checked: input.value === answer });
  return row;
}

export function check(card) {
  const items = [...card.querySelectorAll("[data-item]")].map((item) => item.dataset.item);
  if (!items.length) return close(card, []);
  const { tap: url, work, code } = card.dataset;
  const draft = JSON.parse(localStorage[DRAFT] ?? "null");
  const given = new Map(draft?.work === work ? draft.given : []);
  Object.assign(dialog.dataset, { tap: url, work, code });
  dialog.querySelector("h2").textContent = `${code}: ${card.querySelector("summary .grow .chip").textContent}`;
  answers.replaceChildren(...items.map((text, number) => rowFor(text, number, given.get(text))));
  open(dialog);
}

function keep() {
  localStorage[DRAFT] = JSON.stringify({ work: dialog.dataset.work, given: [...answers.children].map((row) => [textOf(row), answerTo(row)]) });
  complain(dialog, "");
}

dialog.addEventListener("change", keep);
dialog.querySelector("[data-all]").addEventListener("click", () => {
  for (const row of answers.children) row.querySelector('[value="ok"]').checked ||= !answerTo(row);
  keep();
});

onSubmit(dialog, () => {
  const rows = [...answers.children];
  if (!rows.every(answerTo)) return complain(dialog, dialog.dataset.unanswered);
  close(dialog, rows.filter((row) => answerTo(row) === "failed").map(textOf));
  dialog.close();
});
