export function showProgress(run) {
  const banner = document.querySelector("[data-run]");
  if (!banner) return;
  banner.querySelector("progress").value = run.progress;
  banner.querySelector("[data-best]").textContent = run.best;
}
