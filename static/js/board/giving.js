// The fault's panel on the board: opening it, and giving its fault to a van.

import { openPanel, shutPanel } from "../panel.js";
import { actions, change } from "./editor.js";
import { complain, header, inTurn, words } from "./live.js";
import { offersFor, showOffer } from "./offers.js";

export const give = (fault, crew) => inTurn(async () => (await change(actions().give, { fault, crew })) || shutPanel());

function choice(fault, offer) {
  const button = Object.assign(document.createElement("button"), { type: "button", className: "offer" });
  showOffer(button, offer);
  button.prepend(Object.assign(document.createElement("strong"), { textContent: offer.crew }));
  button.addEventListener("click", () => give(fault, offer.crew), { once: true });
  return button;
}

async function listOffers(button) {
  button.ariaBusy = "true";
  const { offers, refusal } = await offersFor({ fault: button.dataset.offers });
  button.ariaBusy = null;
  if (!offers.length) return complain(refusal ?? words().failed);
  const choices = offers.map((offer) => choice(button.dataset.offers, offer));
  button.replaceWith(...choices);
  choices[0].focus();
}

document.addEventListener("click", ({ target }) => target.matches("#panel [data-offers]") && listOffers(target));
document.addEventListener("board:picked", ({ detail }) => (header().manual && actions()) || !detail.fault || openPanel(detail.fault, detail.byKeyboard));
