// One stop is selected at a time: in its list, on its timeline, and on the map.

let selected = null;

function mark() {
  for (const stop of document.querySelectorAll("[data-job]")) {
    const isSelected = stop.dataset.job === selected;
    stop.classList.toggle("selected", isSelected);
    stop.querySelector(".pick")?.setAttribute("aria-pressed", isSelected);
  }
}

function select(job) {
  selected = job;
  mark();
  document.dispatchEvent(new CustomEvent("board:selected", { detail: job }));
}

document.addEventListener("click", ({ target }) => {
  const stop = target.closest("[data-job]");
  if (stop) select(stop.dataset.job);
});

document.addEventListener("map:picked", ({ detail }) => {
  select(detail);
  document.querySelector("li.selected")?.scrollIntoView({ block: "nearest" });
});

document.addEventListener("board:drawn", mark);
mark();
