// Mends Django's admin: names for its inputs, and a 24-hour clock.

// It leaves some inputs without a name for screen readers: those in tables, date and time pairs,
// and search boxes. This gives each the text that sighted users read beside it.

function nameFor(input) {
  const cell = input.closest("td");
  const heading = cell?.closest("table").querySelector("thead tr")?.children[cell.cellIndex];
  const label = heading ?? input.closest(".form-row")?.querySelector("label, legend");
  const part = input.closest(".datetime") && input.previousSibling?.textContent;
  return [label?.textContent, part].filter(Boolean).join(" ").replace(/\s+/g, " ").trim();
}

function nameInputs() {
  for (const input of document.querySelectorAll("#content :is(input:not([type=hidden]), select, .select2 [role])")) {
    if (input.labels?.length || input.ariaLabel || !nameFor(input)) continue;
    input.ariaLabel = nameFor(input);
    input.removeAttribute("aria-labelledby");
  }
}

// The search boxes are made when jQuery is ready, which can be after the page has loaded.
addEventListener("load", () => (window.django?.jQuery ?? queueMicrotask)(nameInputs));
document.addEventListener("formset:added", nameInputs);

// The time picker offers "6 a.m." and "Noon". It is drawn when the page has loaded, which is after this has run.
const shortcuts = window.DateTimeShortcuts?.clockHours.default_ ?? [];
for (const shortcut of shortcuts) {
  const hour = shortcut[1];
  if (hour >= 0) shortcut[0] = `${String(hour).padStart(2, "0")}:00`; // "Now" has -1
}
