"""What a header says: its words, and the unit or frame of the cells below it."""

import re
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property, lru_cache
from zoneinfo import ZoneInfo

from dispatch.exchange.cells.clocks import offset
from dispatch.exchange.cells.words import among, plain

SMALL_WORDS = {"de", "do", "da", "du", "del", "la", "le", "d", "l", "of", "per", "por", "par"}
# Minutes in each unit, its names, and the short ones that count only at the header's end.
TIME_UNITS = (
    (1.0, "min mins minutes minutos", "m mn"),
    (60.0, "hours horas heures hrs", "h hr hs"),
    (1 / 60, "seconds segundos secondes secs", "s sec seg"),
    (1 / 60_000, "milliseconds millis", "ms"),
    (1440.0, "days dias jours", "d"),
)
PERIODS = {
    7.0: "week weekly seman* hebdo*",
    30.4: "month monthly mes mensal mensual mensuel mois",
    365.0: "year yearly annual* ano anual annuel",
}
ZONES = {
    "UTC": "utc gmt zulu",
    "America/Sao_Paulo": "brt brasilia",
    "America/New_York": "edt eastern",
    "America/Chicago": "cdt",
    "America/Los_Angeles": "pst pdt",
    "Europe/Paris": "cet cest",
}
DAILY = "daily day dia diari* jour* aadt adt vmd* vdm* imd* tmja tpda* average avg mean medi* moyen*"
SOUTH_OR_WEST = "s south sul sur sud w west o oeste ouest"
TRAILING = among(
    f"in em en utc gmt z local thousand* milhares miles milliers x1000 n north e east {SOUTH_OR_WEST} "
    + " ".join([*(f"{names} {short}" for _minutes, names, short in TIME_UNITS), *PERIODS.values()])
)


@dataclass(frozen=True)
class Header:
    text: str

    @cached_property
    def words(self) -> list[str]:
        """Also those of closedAt and SRNumber."""
        return plain(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", self.text)).split()

    @cached_property
    def spellings(self) -> set[str]:
        """Run together, with and without small words. What stands in brackets is left out, and a last number is #."""
        words = plain(re.sub(r"(?<=\S)\s*[(\[][^)\]]*[)\]]|\s#\d+$", "", self.text)).split()
        return _spellings(words)

    @cached_property
    def bare_spellings(self) -> set[str]:
        """Without a unit or a frame at the end, as of duration_hours."""
        words = list(self.words)
        while len(words) > 1 and TRAILING.fullmatch(words[-1]):
            words.pop()
        return _spellings(words)

    def says(self, stems: str) -> bool:
        return any(map(among(stems).fullmatch, self.words))

    def ends_in(self, stems: str) -> bool:
        return len(self.words) > 1 and bool(among(stems).fullmatch(self.words[-1]))

    @cached_property
    def minutes(self) -> float | None:
        """In the unit of time that it names."""
        return next((each for each, names, short in TIME_UNITS if self.says(names) or self.ends_in(short)), None)

    @cached_property
    def days(self) -> float | None:
        """In the period that it says its counts are totals of."""
        named = (days for days, names in PERIODS.items() if self.says(names))
        return None if self.says(DAILY) else next(named, None)

    @cached_property
    def factor(self) -> int:
        in_thousands = self.says("thousand* milhares milliers x1000 000s") or "x 1000" in " ".join(self.words)
        return 1000 if in_thousands or self.ends_in("mil miles 000 k") else 1

    @cached_property
    def is_hourly(self) -> bool:
        """Whether its counts are rates, such as veh/h."""
        return self.says("vph hourly intensidad") or bool(
            re.search(r"(/|\bp[eao]r[ _])(h|hr|hour|hora|heure)\b", self.text.lower())
        )

    @cached_property
    def zone(self) -> tzinfo | None:
        if stated := re.search(
            r"(?:utc|gmt)\s?[+-]\s?[01]?\d(?::?[0-5]\d)?(?!\d)", self.text.lower().replace("−", "-")
        ):
            return offset(stated[0])
        # EST and CST are also words, and other zones, so they count only in capitals and in brackets.
        said = header(self.text.replace("(EST)", "edt").replace("(ET)", "edt").replace("(CST)", "cdt"))
        named = (ZoneInfo(zone) for zone, names in ZONES.items() if said.says(names))
        return next(named, None)

    @cached_property
    def is_south_or_west(self) -> bool:
        return (
            len(self.words) > 1 and self.says(SOUTH_OR_WEST) and not self.says("n north norte nord e east este leste")
        )

    @cached_property
    def axis_order(self) -> str:
        """Of a pair of coordinates, if it names both."""
        kinds = (
            {"lat": "lat", "y": "lat", "lon": "lon", "lng": "lon", "x": "lon"}.get(word[:3]) for word in self.words
        )
        order = "-".join(filter(None, kinds))
        return order if order in ("lat-lon", "lon-lat") else ""


@lru_cache(maxsize=20_000)
def header(text: str) -> Header:
    return Header(text)


def _spellings(words: list[str]) -> set[str]:
    spellings = {"".join(words), "".join(word for word in words if word not in SMALL_WORDS)}
    return spellings | {re.sub(r"\d+$", "#", spelling) for spelling in spellings}
