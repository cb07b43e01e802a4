// The pages that look beyond today.

document.querySelector("form[data-at-once]")?.submit();

// The current tab may lie beyond a phone's edge.
const tab = document.querySelector(".tabs [aria-current]");
if (tab) tab.parentElement.scrollLeft = tab.offsetLeft;

// One dialog serves all of a list's rows. The button that opens it says which.
document.addEventListener("click", ({ target }) => {
  const { open, action, title, shows } = target.closest("[data-open][data-action]")?.dataset ?? {};
  if (!action) return;
  const dialog = document.getElementById(open);
  dialog.querySelector("h2").textContent = title;
  for (const form of dialog.querySelectorAll("form")) (form.reset(), form.setAttribute("action", action));
  for (const part of dialog.querySelectorAll("[data-shown]")) part.hidden = part.dataset.shown !== shows;
});

document.querySelector("[data-more-items]")?.addEventListener("click", ({ target }) => {
  const [blank, count] = [document.querySelector("#checklist template"), target.form["form-TOTAL_FORMS"]];
  blank.insertAdjacentHTML("beforebegin", blank.innerHTML.replaceAll("__prefix__", count.value++));
  blank.previousElementSibling.querySelector("input").focus();
  target.disabled = Number(count.value) >= Number(target.form["form-MAX_NUM_FORMS"].value);
});
