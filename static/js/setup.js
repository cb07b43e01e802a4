// Conveniences of the set-up forms. Each form works without them.

function followCountry(currencies) {
  const { country, currency } = document.querySelector("form[data-guess-zone]").elements;
  let isChosen = Boolean(currency.value) && currency.value !== currencies[country.value];
  currency.addEventListener("change", () => (isChosen = Boolean(currency.value)));
  country.addEventListener("change", () => {
    if (!isChosen) currency.value = currencies[country.value] ?? "";
  });
}

const currencies = document.getElementById("currencies");
if (currencies) followCountry(JSON.parse(currencies.textContent));

// A password is typed once, and for someone else.
for (const box of document.querySelectorAll("[data-reveal]")) {
  const password = document.getElementById(box.dataset.reveal);
  box.closest("label").hidden = false;
  box.addEventListener("change", () => (password.type = box.checked ? "text" : "password"));
}

document.querySelector('input[aria-invalid="true"], select[aria-invalid="true"]')?.focus();
