// Lays out a map's markers so that none hides another. Few points are labelled pins; many are dots on the canvas.

const MOST_PINS = 70; // in view, on a map of any size
const PIN_ROOM = 4200; // square pixels of map that each pin needs, if the routes are to show between them
const MOST_FLAGS = 45; // among dots, the points that still get a pin for their state
const SIGNS = { on_way: "▸", started: "▶", fixed: "✓", failed: "✕", held: "‖", moot: "–", taken: "–" };
const SAME_BASE = 22; // pixels

// Users' text only ever enters the page through this, as text.
function lines(texts) {
  const box = document.createElement("div");
  for (const text of texts.filter(Boolean)) box.appendChild(document.createElement("div")).textContent = text;
  return box;
}

// Bases that would cover each other become one marker, which names them all.
function mergeBases(map, bases) {
  const groups = [];
  for (const base of bases) {
    const spot = map.project(base.at);
    const group = groups.find((each) => each.spot.distanceTo(spot) < SAME_BASE) ?? groups[groups.push({ spot, members: [] }) - 1];
    group.members.push(base);
  }
  return groups.map(({ members: [first, ...others] }) => {
    if (!others.length) return first;
    const all = [first, ...others];
    const label = all.length > 3 ? `⌂ ${all.length}` : all.map((each) => each.label).join(" ");
    return { kind: "start", at: first.at, label, lines: all.map((each) => `${each.label} ${each.technician}`) };
  });
}

// The nearest place to `spot`, along a spiral, at which a pin of this radius touches none of those `placed`.
function freeSpot(spot, radius, placed) {
  for (let step = 0; ; step++) {
    const away = 7 * Math.sqrt(step);
    const tried = spot.add([away * Math.cos(2.4 * step), away * Math.sin(2.4 * step)]);
    if (placed.every((other) => other.spot.distanceTo(tried) >= other.radius + radius - 1)) return tried;
  }
}

class Markers {
  constructor(map, colourOf) {
    Object.assign(this, { map, colourOf, layer: L.layerGroup().addTo(map), drawn: [] });
  }

  draw(points) {
    const view = this.map.getBounds().pad(0.05);
    const { x, y } = this.map.getSize();
    const near = points.length > MOST_PINS ? points.filter((point) => view.contains(point.at)) : points;
    const cameras = near.filter(({ kind }) => kind !== "start");
    const isCrowded = cameras.filter(({ at }) => view.contains(at)).length > Math.min(MOST_PINS, (x * y) / PIN_ROOM);
    const flagged = cameras.filter(({ state, kind, prominent }) => prominent || kind === "open" || ["on_way", "started", "failed"].includes(state));
    const pinned = new Set((!isCrowded ? cameras : flagged.length <= MOST_FLAGS ? flagged : []).filter(({ kind }) => kind !== "dot"));
    const bases = mergeBases(this.map, near.filter(({ kind }) => kind === "start"));
    const [placed, scale] = [[], isCrowded ? Math.min(0.8, Math.sqrt((x * y) / cameras.length) / 48) : 1];
    this.layer.clearLayers();
    this.drawn = [
      ...cameras.filter((point) => !pinned.has(point)).map((point) => this.dot(point, scale)),
      ...[...pinned].map((point) => this.pin(point, placed, isCrowded && !point.prominent)),
      ...bases.map((base) => (isCrowded && bases.length > 12 ? this.dot(base, 1) : this.pin(base, placed))),
    ];
    return this.drawn;
  }

  pin(point, placed, isFlag = false) {
    const { at, kind, colour, state = "", size = 20 } = point;
    const label = isFlag || !point.label ? (SIGNS[state] ?? (kind === "open" ? "!" : "")) : point.label;
    const across = isFlag ? 16 : Math.max(["fixed", "moot", "taken"].includes(state) ? 0 : size, 10 + 6 * label.length);
    const spot = this.map.project(at);
    const free = freeSpot(spot, across / 2, placed);
    placed.push({ spot: free, radius: across / 2 });
    const moved = this.map.unproject(free);
    if (!free.equals(spot)) L.polyline([at, moved], { color: "#1b2430", weight: 1, opacity: 0.6, interactive: false }).addTo(this.layer);
    const html = lines([label]);
    if (SIGNS[state] && label !== SIGNS[state]) html.dataset.sign = SIGNS[state];
    const icon = L.divIcon({ className: `pin is-${kind} is-${state} crew-${colour}`, html, iconSize: [across, kind === "start" || (kind === "left_out" && label) ? 20 : across] });
    // The lists beside the map are the way to these by keyboard.
    return this.added(L.marker(moved, { icon, keyboard: false }), point);
  }

  // Filled while there is work to do; a ring once it is over, or if it is in no route.
  dot(point, scale) {
    const { at, kind, colour, state, size = 20 } = point;
    const [own, radius] = [this.colourOf(colour), Math.max(2, (scale * size) / 4)];
    const looks = {
      start: { radius: 3, color: "#1b2430", weight: 1.5, fillColor: "#fff" },
      left_out: { color: "#6b7480", fillColor: "#fff" },
      open: { color: "#b3261e", weight: 1.5, fillColor: "#f6cfcc" },
      fixed: { radius: Math.min(radius, 3), color: own, weight: 1.5, fillColor: "#fff" },
      failed: { radius: radius + 1.5, color: "#b3261e", weight: 3, fillColor: "#fff" },
      started: { radius: radius + 1.5, color: "#1b2430", weight: 2.5 },
    };
    const look = looks[{ on_way: "started", moot: "fixed", taken: "fixed" }[state] ?? state] ?? looks[kind];
    return this.added(L.circleMarker(at, { radius, color: radius > 2 ? "#fff" : own, weight: radius > 2 ? 1 : 0.7, fillColor: own, fillOpacity: 1, ...look }), point);
  }

  added(marker, point) {
    return { point, marker: marker.bindTooltip(() => lines(point.lines), { sticky: true }).addTo(this.layer) };
  }
}
