// Draws GeoJSON on a map that Folium has made. Users' text only ever enters the page through `lines`, as text.

const MOST_PINS = 300; // labelled markers in view; beyond that they become dots on the canvas
const DASHES = [null, "9 7", "2 7", "14 6 2 6"]; // so that routes differ by more than colour

function lines(texts) {
  const box = document.createElement("div");
  for (const text of texts.filter(Boolean)) box.appendChild(document.createElement("div")).textContent = text;
  return box;
}

class FeatureMap {
  colours = new Map();
  points = [];
  pins = new Map();
  selected = null;

  constructor(map, source) {
    this.map = map;
    this.source = source;
    this.shapes = L.layerGroup().addTo(map);
    this.markers = L.layerGroup().addTo(map);
    this.fitted = map.getZoom() > 1;
    map.on("moveend", () => this.points.length > MOST_PINS && this.drawPoints());
    document.addEventListener("board:drawn", () => this.load());
    document.addEventListener("board:selected", ({ detail }) => this.select(detail));
    this.translateControls();
    this.load();
  }

  translateControls() {
    const box = this.map.getContainer();
    for (const [name, label] of [["in", box.dataset.zoomIn], ["out", box.dataset.zoomOut]]) {
      Object.assign(box.querySelector(`.leaflet-control-zoom-${name}`), { title: label, ariaLabel: label });
    }
  }

  async load() {
    const source = document.getElementById(this.source);
    const turn = (this.turn = Symbol());
    const fetched = () => fetch(source.dataset.url).then((response) => response.json()).catch(() => null);
    const collection = source.dataset.url ? await fetched() : JSON.parse(source.textContent);
    if (collection && turn === this.turn) this.draw(collection.features);
  }

  draw(features) {
    this.shapes.clearLayers();
    this.points = [];
    for (const feature of features) {
      const { geometry, properties } = feature;
      if (geometry.type === "Point") this.points.push({ ...properties, at: L.GeoJSON.coordsToLatLng(geometry.coordinates) });
      else this.described(L.geoJSON(feature, { style: this.styleOf(properties) }), properties).addTo(this.shapes);
    }
    if (!this.fitted && this.points.length) {
      this.map.fitBounds(this.points.map((point) => point.at), { padding: [30, 30], maxZoom: 15, animate: false });
      this.fitted = true;
    }
    this.drawPoints();
  }

  styleOf({ kind, colour, crew, heat }) {
    if (kind === "zone") return { color: "#fff", weight: 1, fillColor: "#b3261e", fillOpacity: 0.06 + 0.6 * heat };
    return { color: this.colour(colour), weight: 3, opacity: 0.85, dashArray: DASHES[crew % DASHES.length] };
  }

  drawPoints() {
    const view = this.map.getBounds().pad(0.1);
    const shown = this.points.length > MOST_PINS ? this.points.filter((point) => view.contains(point.at)) : this.points;
    this.markers.clearLayers();
    this.pins.clear();
    for (const point of shown.toReversed()) {
      const labelled = point.kind !== "dot" && (shown.length <= MOST_PINS || point.job === this.selected);
      const marker = this.described(labelled ? this.pin(point) : this.dot(point), point).addTo(this.markers);
      if (!point.job) continue;
      marker.on("click", () => document.dispatchEvent(new CustomEvent("map:picked", { detail: point.job })));
      if (labelled) this.pins.set(point.job, marker);
    }
    this.highlight();
  }

  pin({ at, kind, colour, label = "", size = 20 }) {
    const across = label ? Math.max(size, 10 + 6 * label.length) : size;
    const icon = L.divIcon({ className: `pin is-${kind} crew-${colour}`, html: lines([label]), iconSize: [across, across] });
    // The lists beside the map are the way to these by keyboard.
    return L.marker(at, { icon, keyboard: false, zIndexOffset: kind === "start" ? -1000 : 0 });
  }

  dot({ at, colour, size = 18 }) {
    return L.circleMarker(at, { radius: size / 4, color: "#fff", weight: 1, fillColor: this.colour(colour), fillOpacity: 0.9 });
  }

  described(layer, properties) {
    return layer.bindTooltip(() => lines(properties.lines), { sticky: true });
  }

  select(job) {
    this.selected = job;
    const point = this.points.find((each) => each.job === job);
    if (point) this.map.panInside(point.at, { padding: [40, 40] });
    if (this.pins.has(job)) this.highlight();
    else this.drawPoints();
  }

  highlight() {
    for (const [job, marker] of this.pins) marker.getElement()?.classList.toggle("selected", job === this.selected);
  }

  colour(number) {
    if (!this.colours.has(number)) {
      const probe = document.body.appendChild(Object.assign(document.createElement("i"), { className: `crew-${number}` }));
      this.colours.set(number, getComputedStyle(probe).getPropertyValue("--crew"));
      probe.remove();
    }
    return this.colours.get(number);
  }
}

function drawFeatures(map, source) {
  return new FeatureMap(map, source);
}
