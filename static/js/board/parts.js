// Puts a fresh page's parts in place. Those marked as the same are not touched, so they keep their state.

export function swapParts(page) {
  const refocus = focusOf(document.activeElement);
  const unfolded = [...document.querySelectorAll("#notices details[id]")].map(({ id, open }) => [id, open]);
  const scrolled = document.getElementById("notices").scrollTop;
  for (const box of document.querySelectorAll("[data-parts]")) {
    const fresh = page.getElementById(box.id);
    Object.assign(box.dataset, fresh.dataset);
    arrange(box, [...fresh.children].map((part) => ("same" in part.dataset ? document.getElementById(part.id) : part)));
  }
  for (const [id, open] of unfolded) document.getElementById(id)?.toggleAttribute("open", open);
  document.getElementById("notices").scrollTop = scrolled;
  if (document.activeElement === document.body) refocus()?.focus({ preventScroll: true });
}

function arrange(box, parts) {
  const kept = new Set(parts);
  for (const old of [...box.children]) if (!kept.has(old)) old.remove();
  parts.forEach((part, index) => box.children[index] === part || box.insertBefore(part, box.children[index] ?? null));
}

function focusOf(element) {
  const fault = element.closest("[data-fault]")?.dataset.fault;
  if (!fault) return () => document.getElementById(element.id);
  const pick = (within) => document.querySelector(`${within} [data-fault="${fault}"] .pick`);
  const own = element.closest(".queue") ? ".queue" : ".routes";
  return () => pick(own) ?? pick(".panes");
}
