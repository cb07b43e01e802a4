// Keeps a pin on the map and the form's position in step. The server reads only the form.

class BasePin {
  // As in dispatch/web/setup/fields.py.
  static PAIR = /^(?![-+]?\d+,\d+$)([-+]?\d+(?:[.,]\d+)?)(?:\s*[,;]\s*|\s+)([-+]?\d+(?:[.,]\d+)?)$/;
  static CITY_ZOOM = 10;

  constructor(map, landmarks, input) {
    this.map = map;
    this.input = input;
    const icon = L.divIcon({ className: "base-pin", iconSize: [28, 34], iconAnchor: [14, 34] });
    this.marker = L.marker([0, 0], { icon, draggable: true, autoPan: true, keyboard: false });
    this.label();
    this.draw(landmarks);
    this.listen();
    this.follow();
  }

  label() {
    const box = this.map.getContainer();
    box.setAttribute("aria-describedby", "pin-help");
    for (const [name, label] of [["in", box.dataset.zoomIn], ["out", box.dataset.zoomOut]]) {
      Object.assign(box.querySelector(`.leaflet-control-zoom-${name}`) ?? {}, { title: label, ariaLabel: label });
    }
  }

  draw({ cameras, bases, city }) {
    if (city) this.map.setView(city, BasePin.CITY_ZOOM, { animate: false });
    for (const at of cameras) {
      L.circleMarker(at, { radius: 3, stroke: false, fillColor: "#566170", fillOpacity: 0.7, interactive: false })
        .addTo(this.map);
    }
    for (const { name, at } of bases) {
      L.circleMarker(at, { radius: 7, color: "#1d4f91", fillColor: "#fff", fillOpacity: 1, bubblingMouseEvents: false })
        .bindTooltip(Object.assign(document.createElement("span"), { textContent: name }))
        .on("click", () => this.put(L.latLng(at)))
        .addTo(this.map);
    }
  }

  listen() {
    const box = this.map.getContainer();
    this.map.on("click", ({ latlng }) => this.put(latlng));
    this.marker.on("dragend", () => this.put(this.marker.getLatLng()));
    this.input.addEventListener("input", () => this.follow());
    box.addEventListener("keydown", ({ key, target }) => {
      if (key === "Enter" && target === box) this.put(this.map.getCenter());
    });
    // Scrolling the form must not stop at the map.
    this.map.scrollWheelZoom.disable();
    box.addEventListener("focus", () => this.map.scrollWheelZoom.enable());
    box.addEventListener("blur", () => this.map.scrollWheelZoom.disable());
  }

  put(at) {
    const { lat, lng } = at.wrap();
    this.input.value = `${lat.toFixed(6)}, ${lng.toFixed(6)}`;
    this.marker.setLatLng(at).addTo(this.map);
  }

  follow() {
    const pair = BasePin.PAIR.exec(this.input.value.replaceAll("−", "-").replace(/^[(\s]+|[)\s]+$/g, ""));
    const at = pair?.slice(1).map((text) => Number(text.replace(",", ".")));
    if (!at || Math.abs(at[0]) > 90 || Math.abs(at[1]) > 180) {
      this.marker.remove();
      return;
    }
    this.marker.setLatLng(at).addTo(this.map);
    if (this.map.getZoom() < 3) this.map.setView(at, BasePin.CITY_ZOOM, { animate: false });
    else this.map.panInside(at, { padding: [28, 36], animate: false });
  }
}

// The map's own script calls this before the rest of the form is on the page.
function pinBase(map, source) {
  document.addEventListener("DOMContentLoaded", () => {
    const landmarks = document.getElementById(source);
    new BasePin(map, JSON.parse(landmarks.textContent), landmarks.closest("form").elements.position);
  });
}
