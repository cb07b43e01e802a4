// What a change would cost, as the server prices it. Answers are kept until the board is drawn again.

import { actions } from "./editor.js";

const known = new Map();

export function offersFor(query) {
  const url = `${actions().offers}?${new URLSearchParams(query)}`;
  const failed = () => (known.delete(url), { offers: [] });
  if (!known.has(url)) known.set(url, fetch(url).then((response) => response.json()).catch(failed));
  return known.get(url);
}

export function showOffer(box, offer) {
  const lines = [["cost", offer?.cost], ["when", offer?.when], ["warning", offer?.warning]].filter(([, text]) => text);
  box.replaceChildren(...lines.map(([className, textContent]) => Object.assign(document.createElement("span"), { className, textContent })));
}

document.addEventListener("board:drawn", () => known.clear());
