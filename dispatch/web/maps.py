"""Folium maps that sit in the page itself and load nothing from elsewhere but tiles.

Folium evaluates `{{ }}` and `${}` in popups, tooltips and icons, so users' text never goes through it. It builds
the map and its tiles; the features reach `static/js/map.js` as GeoJSON, which writes their text as text. That
also lets the board redraw its routes after a drag without reloading the map.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import folium
from branca.element import MacroElement
from django.conf import settings
from django.utils.safestring import SafeString, mark_safe
from jinja2 import Template

from dispatch.models import Region
from dispatch.models.fields import Position


@dataclass(frozen=True)
class Drawn:
    element_id: str
    script: SafeString


class FeatureLayer(MacroElement):
    """Hands the map to a function of the page's, with the id of the element that says what to draw."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "{{ this.function }}({{ this._parent.get_name() }}, {{ this.source|tojson }});{% endmacro %}"
    )

    def __init__(self, function: str, source: str) -> None:
        super().__init__()
        self.function, self.source = function, source


def may_have_tiles(*travel_sources: str) -> bool:
    """Google's terms forbid showing its times with anyone else's map."""
    return Region.Travel.GOOGLE not in travel_sources


def empty(source: str, tiles: bool = True) -> Drawn:
    """For a page that loads its features afterwards. It is the same for everyone, so Folium makes it once."""
    return _empty(source, tiles, settings.TILE_URL, settings.TILE_CREDIT)


@cache
def _empty(source: str, tiles: bool, *_settings: str) -> Drawn:
    return draw(source, tiles=tiles)


def draw(source: str, positions: Sequence[Position] = (), function: str = "drawFeatures", tiles: bool = True) -> Drawn:
    chart = folium.Map(tiles=None, prefer_canvas=True, zoom_snap=0.1, max_zoom=19)
    if tiles and settings.TILE_URL:  # OpenStreetMap refuses requests with no referrer, which is Django's default
        folium.TileLayer(settings.TILE_URL, attr=settings.TILE_CREDIT, referrer_policy="origin").add_to(chart)
    if positions:
        latitudes, longitudes = zip(*positions, strict=True)
        corners = [(min(latitudes), min(longitudes)), (max(latitudes), max(longitudes))]
        chart.fit_bounds(corners, padding=(62, 36), max_zoom=15)  # clear of the buttons and the credit
    chart.add_child(FeatureLayer(function, source))
    figure = chart.get_root()
    chart.render()
    return Drawn(chart.get_name(), mark_safe(figure.script.render()))  # type: ignore[attr-defined]
