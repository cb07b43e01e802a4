// Draws each figure's chart with Chart.js, from the JSON beside its canvas.

const COLOURS = ["#1d64c4", "#b84a00", "#12794a"];
const DASHES = [[], [7, 5], [2, 4]];
const POINTS = ["circle", "rect", "triangle"];

function formatter({ unit, currency }, precise) {
  const styles = {
    money: { ...(currency && { style: "currency", currency }), minimumFractionDigits: precise ? 2 : 0, maximumFractionDigits: 2 },
    share: { style: "percent", maximumFractionDigits: 2 },
  };
  return new Intl.NumberFormat(document.documentElement.lang, styles[unit] ?? { maximumFractionDigits: 1 }).format;
}

function draw(canvas, figure) {
  const [labelAxis, valueAxis] = figure.kind === "ranking" ? ["y", "x"] : ["x", "y"];
  const isLine = figure.kind === "line";
  const [rounded, precise] = [formatter(figure, false), formatter(figure, true)];
  const datasets = figure.series.map((series, index) => ({
    ...series,
    borderColor: COLOURS[index],
    backgroundColor: COLOURS[index],
    borderDash: DASHES[index],
    borderWidth: isLine ? 2 : 0,
    pointStyle: isLine ? POINTS[index] : "rect",
    pointRadius: figure.labels.length > 20 ? 0 : 3,
    maxBarThickness: 36,
    spanGaps: true,
  }));
  new Chart(canvas, {
    type: isLine ? "line" : "bar",
    data: { labels: figure.labels, datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      indexAxis: labelAxis,
      interaction: { mode: "index", axis: labelAxis, intersect: false },
      scales: {
        [labelAxis]: { grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: labelAxis === "x" ? 24 : 0 } },
        [valueAxis]: {
          beginAtZero: figure.unit !== "share",
          ticks: { callback: rounded, maxTicksLimit: 6, precision: figure.unit === "count" ? 0 : undefined },
        },
      },
      plugins: {
        legend: { display: datasets.length > 1, position: "bottom", labels: { usePointStyle: true, boxHeight: 8 } },
        tooltip: { callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${raw === null ? "–" : precise(raw)}` } },
      },
    },
  });
}

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#566170";
for (const box of document.querySelectorAll(".chart")) {
  draw(box.querySelector("canvas"), JSON.parse(box.querySelector("script").textContent));
}
