"""Reads the fields of a JSON object, with complaints that say where the fault is."""

import logging
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from math import inf
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from optimizer.errors import ProblemError
from optimizer.parts import Id
from optimizer.steps import Steps

LARGEST = 1e12  # beyond this, sums of minutes or money would lose whole units
MOST_WARNINGS = 20

Item = TypeVar("Item")
log = logging.getLogger("optimizer")


class Fields:
    """Reads one object's fields, and names the field in every complaint. A null field is an absent one."""

    def __init__(self, data: Any, path: str) -> None:
        if not isinstance(data, Mapping):
            raise ProblemError(f"{path} must be an object, not {shown(data)}")
        self.data, self.path = data, path
        self.asked: set[str] = set()
        self.parts: list[Fields] = []

    def error(self, name: str, complaint: str) -> ProblemError:
        owner = "" if self.data.get("id") is None else f" (id {shown(self.data['id'])})"
        return ProblemError(f"{self.path}.{name} {complaint}{owner}".removeprefix("problem."))

    def has(self, name: str) -> bool:
        self.asked.add(name)
        return self.data.get(name) is not None

    def required(self, name: str) -> Any:
        if not self.has(name):
            raise self.error(name, "is missing")
        return self.data[name]

    def rows(self, name: str, most: int) -> list["Fields"]:
        if len(rows := self._list(name)) > most:
            raise self.error(name, f"has {len(rows):,} entries; the most is {most:,}")
        path = f"{self.path}.{name}".removeprefix("problem.")
        parts = [Fields(row, f"{path}[{index}]") for index, row in enumerate(rows)]
        self.parts += parts
        return parts

    def items(self, name: str, read: Callable[["Fields", str], Item]) -> tuple[Item, ...]:
        """A list of plain values, each read as a field is."""
        values = {f"{name}[{index}]": value for index, value in enumerate(self._list(name) if self.has(name) else ())}
        entries = Fields(values | {"id": self.data.get("id")}, self.path)
        return tuple(read(entries, entry) for entry in values)

    def id(self, name: str) -> Id:
        value = self.required(name)
        if isinstance(value, str):
            return value
        if isinstance(value, Integral) and not isinstance(value, bool):
            return int(value)
        raise self.error(name, f"must be text or a whole number, not {shown(value)}")

    def place(self, name: str, places: int) -> int:
        value = self.required(name)
        if not (is_number(value) and 0 <= value < places and value == int(value)):
            raise self.error(name, f"must be a row of travel, from 0 to {places - 1}, not {shown(value)}")
        return int(value)

    def whole(self, name: str, least: int, most: float = LARGEST) -> int:
        value = self._number(name, self.required(name))
        if not (least <= value <= most and value.is_integer()):
            limits = f"of at least {least}" if most == LARGEST else f"from {least} to {most:,}"
            raise self.error(name, f"must be a whole number {limits}, not {value:g}")
        return int(value)

    def time(self, name: str, default: float) -> float:
        return self._number(name, self.data[name]) if self.has(name) else default

    def amount(self, name: str, default: float | None = None) -> float:
        value = self._number(name, self.required(name)) if default is None else self.time(name, default)
        if value < 0:
            raise self.error(name, f"must not be negative, but is {value:g}")
        return value

    def span(self, name: str) -> tuple[float, float]:
        value = self.required(name)
        if not is_list(value) or len(value) != 2:
            raise self.error(name, f"must be [from, to], not {shown(value)}")
        begin = self._number(name, value[0])
        end = inf if value[1] in (None, inf) else self._number(name, value[1])
        if end < begin:
            raise self.error(name, f"ends at {end:g}, before it starts at {begin:g}")
        return begin, end

    def child(self, name: str) -> "Fields":
        self.parts.append(Fields(self.data[name] if self.has(name) else {}, f"{self.path}.{name}"))
        return self.parts[-1]

    def steps(self, name: str, least: float, most: float) -> Steps:
        rows = self.data[name] if self.has(name) else ()
        if not is_list(rows):
            raise self.error(name, f"must be a list of [minute, value], not {shown(rows)}")
        steps: list[tuple[float, float]] = []
        for index, row in enumerate(rows):
            at = f"{name}[{index}]"
            if not is_list(row) or len(row) != 2:
                raise self.error(at, f"must be [minute, value], not {shown(row)}")
            minute, value = self._number(at, row[0]), self._number(at, row[1])
            if steps and minute < steps[-1][0]:
                raise self.error(at, f"is at minute {minute:g}, after one at {steps[-1][0]:g}: they must ascend")
            if not least <= value <= most:
                raise self.error(at, f"must have a value from {least:g} to {most:g}, not {value:g}")
            steps.append((minute, value))
        return tuple(steps)

    def skills(self) -> Mapping[str, float]:
        levels = self.child("skills")
        return MappingProxyType({name: levels.amount(name) for name in levels.data if levels.has(name)})

    def warn_of_unknown(self) -> None:
        """Once all is read, a field that was never asked for is likely misspelt. Each name gets one warning."""
        owners: dict[object, list[Fields]] = defaultdict(list)
        for owner, name in self._unasked():
            owners[name].append(owner)
        for name, (first, *others) in list(owners.items())[:MOST_WARNINGS]:
            more = f", as in {len(others)} more" if others else ""
            hint = "".join(f". Is it {known!r}?" for known in get_close_matches(str(name), first.asked, 1))
            log.warning("%s has the unknown field %s, which is ignored%s%s", first.path, shown(name), more, hint)

    def _unasked(self) -> Iterator[tuple["Fields", object]]:
        yield from ((self, name) for name, value in self.data.items() if name not in self.asked and value is not None)
        for part in self.parts:
            yield from part._unasked()

    def _list(self, name: str) -> Any:
        if not is_list(value := self.required(name)):
            raise self.error(name, f"must be a list, not {shown(value)}")
        return value

    def _number(self, name: str, value: Any) -> float:
        if not (is_number(value) and abs(value) <= LARGEST):
            raise self.error(name, f"must be a finite number up to {LARGEST:g}, not {shown(value)}")
        return float(value)


def check_ids(name: str, ids: Iterable[Id]) -> None:
    for repeated, count in Counter(ids).most_common(1):
        if count > 1:
            raise ProblemError(f"{name}: the id {repeated!r} is used {count} times")


def is_list(value: Any) -> bool:
    return type(value) is list or (isinstance(value, Sequence | np.ndarray) and not isinstance(value, str | bytes))


def is_number(value: Any) -> bool:
    return type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))


def shown(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else f"{text[:37]}..."
