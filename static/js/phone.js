// The technician's page. A tap shows at once, and the outbox gets it to the server.

import "./phone/refresh.js";
import { check } from "./phone/checklist.js";
import { fail, fix, openNotes, reopenDraft } from "./phone/closing.js";
import { registerWorker } from "./phone/keep.js";
import { outbox } from "./phone/outbox.js";
import { openReport } from "./phone/report.js";
import { advance, cardFor, showMenu, showStops, tapsOf, targetOf } from "./phone/stops.js";
import { isDoubleTap, tap } from "./phone/taps.js";

function press(button, box) {
  const { kind, reason, road, undoes, app } = button.dataset;
  if (kind === "fixed") fix(box);
  else if (kind === "failed") fail(box, button.textContent.trim(), reason);
  else if (kind === "undo") tap(box, { kind, undoes: tapsOf(box).pop()?.key ?? "" });
  else if (kind || road) tap(box, { kind: kind ?? road });
  else if (undoes) undo(button, box);
  else if (app) chooseApp(app);
  else if ("check" in button.dataset) check(box);
  else if ("notes" in button.dataset) openNotes(cardFor(targetOf(box)) ?? box);
  else if ("report" in button.dataset) openReport();
  else if (button.matches(".more")) toggleMenu(button, box);
}

function undo(button, box) {
  const isSure = !button.closest(".remarks") || confirm(document.getElementById("blank-entry").dataset.question);
  if (isSure) tap(box, { kind: "undo", undoes: button.dataset.undoes });
}

// Navigate opens the one that was used last.
function chooseApp(app) {
  localStorage.navigation = app;
  showStops();
}

function toggleMenu(button, card) {
  showMenu(card, button.getAttribute("aria-expanded") !== "true");
  button.nextElementSibling.scrollIntoView({ block: "nearest" });
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-tap] :is(button, a)");
  if (!button || button.matches("dialog .ending *, .status *, #news *")) return;
  if (isDoubleTap()) event.preventDefault();
  else press(button, button.closest("[data-tap]"));
});

addEventListener("beforeinstallprompt", (offer) => {
  const button = Object.assign(document.getElementById("install"), { hidden: false });
  button.onclick = () => offer.prompt().finally(() => (button.hidden = true));
});

outbox.addEventListener("added", showStops);
outbox.addEventListener("added-elsewhere", () => (showStops(), advance()));
showStops();
advance();
reopenDraft();
registerWorker(document.getElementById("route").dataset).catch(() => {}); // with no signal, the one in place stays
