// The board's forms, which are sent without leaving the page, and the dialogs that hold some of them.

import { currentRoutes, move } from "./editor.js";
import { inTurn, send } from "./live.js";

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.ariaBusy || (form.dataset.confirm && !confirm(form.dataset.confirm))) return event.preventDefault();
  if (!("stay" in form.dataset)) return;
  event.preventDefault();
  const dialog = form.closest("dialog");
  const fields = Object.fromEntries(new FormData(form, event.submitter));
  form.ariaBusy = "true";
  inTurn(async () => {
    const complaint = await send(form.getAttribute("action"), fields, { quietly: Boolean(dialog) });
    if (!dialog) return;
    Object.assign(dialog.querySelector("[role=alert]"), { hidden: !complaint, textContent: complaint });
    if (complaint) return;
    dialog.close();
    form.reset();
  }).then(() => (form.ariaBusy = null));
});

function open(id, subject) {
  const dialog = document.getElementById(id);
  dialog.querySelector("[data-subject]").textContent = subject;
  dialog.querySelector("[role=alert]").hidden = true;
  dialog.showModal();
  return dialog.querySelector("form");
}

function openFault({ dataset, ariaLabel }) {
  const form = open("fault-dialog", ariaLabel);
  form.setAttribute("action", document.getElementById("faults").dataset.change + dataset.fault);
  form.technician.value = dataset.pin;
  form.priority.value = dataset.priority;
  form.lanes_down.value = dataset.lanes;
  form.querySelector("[value=release]").hidden = !("held" in dataset);
}

function openMove(stop) {
  const { job } = stop.dataset;
  const form = open("move-dialog", job);
  const { crew, place } = form.elements;
  crew.replaceChildren(...[...currentRoutes().keys()].map((name) => new Option(name, name)), new Option(crew.dataset.nobody, ""));
  crew.value = stop.closest("[data-crew]").dataset.crew || crew.options[0].value;
  crew.onchange = () => {
    const others = currentRoutes().get(crew.value)?.filter((each) => each !== job) ?? [];
    place.replaceChildren(new Option(place.dataset.first), ...others.map((each) => new Option(`${place.dataset.after} ${each}`)));
    Object.assign(place, { selectedIndex: others.length, disabled: !crew.value });
  };
  crew.onchange();
  form.onsubmit = (event) => {
    event.preventDefault();
    form.closest("dialog").close();
    move(job, () => ({ crew: crew.value, place: place.selectedIndex }));
  };
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.fault) openFault(target);
  else if (target.matches(".move")) openMove(target.closest("[data-job]"));
});

async function suggest(input) {
  const typed = input.value;
  const { cameras } = await (await fetch(`${input.dataset.suggest}?${new URLSearchParams({ q: typed })}`)).json();
  if (input.value === typed) input.list.replaceChildren(...cameras.map(({ code, name }) => new Option(`${code} ${name}`, code)));
}

// The rest of the first match is filled in and selected, so a type takes two or three letters.
function complete(input) {
  const typed = input.value;
  const match = [...input.list.options].find(({ value }) => value.toLowerCase().startsWith(typed.toLowerCase()));
  if (!match) return;
  input.value = typed + match.value.slice(typed.length);
  input.setSelectionRange(typed.length, input.value.length);
}

document.addEventListener("input", ({ target, inputType }) => {
  if (target.dataset.suggest) suggest(target).catch(() => {});
  else if ("complete" in target.dataset && inputType === "insertText") complete(target);
});
