// The queue's search and filters. The server applies them, so they reach the rows that are not on show.

import { pause } from "../http.js";
import { focus, refresh } from "./live.js";

const TYPING = 150; // milliseconds
const search = document.getElementById("search");

async function narrow(name, value) {
  focus.set(name, value);
  focus.delete("rows");
  await refresh();
  document.getElementById("queue").scrollTop = 0;
}

search.addEventListener("submit", (event) => event.preventDefault());
search.addEventListener("input", async () => {
  const typed = search.q.value;
  await pause(TYPING);
  if (typed === search.q.value) narrow("q", typed);
});

document.addEventListener("click", ({ target }) => {
  const { filter, rows } = target.closest("[data-filter], [data-rows]")?.dataset ?? {};
  if (filter !== undefined) narrow("filter", filter === focus.get("filter") ? "" : filter);
  if (!rows) return;
  focus.set("rows", rows);
  refresh();
});
