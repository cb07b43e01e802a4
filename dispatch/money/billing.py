"""What each camera earned in a month, by the faults as they are recorded now. Sums are exact until they are rounded."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from itertools import pairwise
from math import floor

import numpy as np
from django.utils import timezone

from dispatch.models import Camera
from dispatch.money.contract import Contract
from dispatch.money.downtime import Downtime, Pieces
from dispatch.money.lines import FaultLine, Item, Line
from dispatch.money.outages import Outages, counted_faults
from dispatch.money.ticks import PER_HOUR, PER_MINUTE, moment_of, tick

CHARGES = ("forfeited", "penalty", "late_penalty")


class Billing:
    """The fee is the whole month's. Downtime is that so far."""

    def __init__(self, contract: Contract, cameras: Sequence[Camera], month: date) -> None:
        self.contract, self.cameras = contract, cameras
        begin, end = contract.calendar.month(month)
        self.begin, self.so_far = begin, min(max(timezone.now(), begin), end)
        self.outages = Outages.read(contract, begin, self.so_far)
        self.downtime = Downtime(contract, cameras, self.outages, [begin, self.so_far])
        self._missed = self.downtime.missed(self.outages.due)
        changes = [at for at in contract.price_changes.tolist() if tick(begin) < at < tick(end)]
        self.eras = [tick(begin), *changes, tick(end)]
        # In cents for each tick. A price counts as it was typed, and not as the nearest binary fraction.
        self.rates = [
            {
                "forfeited": _cents(terms.fee_per_lane_month) / (tick(end) - tick(begin)),
                "penalty": _cents(terms.penalty_per_hour) / PER_HOUR,
                "late_penalty": _cents(terms.late_penalty_per_hour) / PER_HOUR,
            }
            for terms in map(contract.at, self.eras[:-1])
        ]

    def lines(self) -> list[Line]:
        """Of the cameras that were in service."""
        down, minutes = self.downtime.down, defaultdict[tuple[int, bool], float](float)  # by fault, and if excused
        lengths = down.length * down.share / PER_MINUTE
        for fault, is_excused, length in zip(down.fault.tolist(), down.excused.tolist(), lengths.tolist(), strict=True):
            minutes[fault, is_excused] += length
        lines, names = [], self._names()
        for line, faults, deductions in self._charged():
            line.down_minutes, line.excused_minutes = (sum(minutes[f, e] for f in faults) for e in (False, True))
            line.faults = list(self._fault_lines(line, faults, deductions, minutes, names))
            lines.append(line)
        return lines

    def items(self) -> Iterator[Item]:
        """The same amounts, with nothing else: each camera's fee, and what each fault takes from it."""
        for line, faults, deductions in self._charged():
            yield Item(line.camera, None, line.fee)
            for at, deduction in zip(faults, deductions, strict=True):
                yield Item(line.camera, int(self.outages.id[at]), -deduction)

    def _charged(self) -> Iterator[tuple[Line, list[int], list[int]]]:
        """Each line with its amounts, its faults, and their deductions."""
        charges: dict[int, dict[str, Fraction]] = defaultdict(lambda: defaultdict(Fraction))  # by fault
        for fault, length, stopped, lanes, excused, rates in self._each(self.downtime.down):
            if not excused:
                charges[fault]["forfeited"] += rates["forfeited"] * length * stopped
                charges[fault]["penalty"] += rates["penalty"] * Fraction(length * stopped, lanes)
        for fault, length, *_others, rates in self._each(self.downtime.late):
            charges[fault]["late_penalty"] += rates["late_penalty"] * length
        faults = self._by_camera()
        for camera, line in self._fees().items():
            yield line, faults[camera], _charge(line, [charges[fault] for fault in faults[camera]])

    def _fees(self) -> dict[int, Line]:
        spells = self.downtime.spells
        lines: dict[int, Line] = {}
        fees: dict[int, Fraction] = defaultdict(Fraction)
        by_era = np.column_stack([spells.within(*era) for era in pairwise(self.eras)]).tolist()
        passed = spells.within(self.eras[0], tick(self.so_far)).tolist()
        for at, lanes, lengths, served in zip(
            spells.camera.tolist(), spells.lanes.tolist(), by_era, passed, strict=True
        ):
            if any(lengths):
                camera = self.cameras[at]
                line = lines.setdefault(at, Line(camera.pk, camera.code, camera.name))
                fees[at] += lanes * sum(
                    rates["forfeited"] * each for rates, each in zip(self.rates, lengths, strict=True)
                )
                line.lanes, line.fee = lanes, _rounded(fees[at])
                line.service_minutes += served / PER_MINUTE
        return lines

    def _each(self, pieces: Pieces) -> Iterator[tuple[int, int, int, int, bool, dict[str, Fraction]]]:
        rates = [self.rates[era] for era in np.searchsorted(self.eras, pieces.begin, "right") - 1]
        columns = (pieces.fault, pieces.length, pieces.lanes_down, pieces.lanes, pieces.excused)
        return zip(*(column.tolist() for column in columns), rates, strict=True)

    def _by_camera(self) -> dict[int, list[int]]:
        """Its faults, oldest first."""
        faults = defaultdict(list)
        for fault in np.lexsort((self.outages.id, self.outages.reported)).tolist():
            faults[int(self.downtime.camera[fault])].append(fault)
        return faults

    def _names(self) -> dict[int, str]:
        return dict(counted_faults(self.contract, self.begin, self.so_far).order_by().values_list("pk", "external_id"))

    def _fault_lines(
        self,
        line: Line,
        faults: list[int],
        deductions: list[int],
        minutes: dict[tuple[int, bool], float],
        names: dict[int, str],
    ) -> Iterator[FaultLine]:
        outages, open_until = self.outages, defaultdict[int, int](int)
        for at, deduction in zip(faults, deductions, strict=True):
            pk, kind, reported, finished, due = (
                int(column[at])
                for column in (outages.id, outages.type, outages.reported, outages.finished, outages.due)
            )
            is_repeat, open_until[kind] = reported < open_until[kind], max(open_until[kind], finished)
            excuses = self.contract.excuses_of(line.camera)
            reasons = (
                each.reason for each in excuses if reported < tick(each.ends_at) and tick(each.begins_at) < finished
            )
            yield FaultLine(
                pk,
                names.get(pk, ""),
                self.contract.type(kind).name,
                reported=self._local(reported),
                finished=self._local(finished),
                due=self._local(due),
                missed=bool(self._missed[at]) and not is_repeat,
                lanes_down=min(int(outages.lanes_down[at]), line.lanes),
                down_minutes=minutes[at, False],
                excused_minutes=minutes[at, True],
                reasons=list(dict.fromkeys(reasons)),
                deduction=deduction,
            )

    def _local(self, at: int) -> str:
        moment = moment_of(at)
        return moment.astimezone(self.contract.region.zone).isoformat(timespec="seconds") if moment else ""


def _charge(line: Line, faults: list[dict[str, Fraction]]) -> list[int]:
    """Rounds each kind of charge once for the camera. Returns each fault's part, by rounding their running sum."""
    parts = [0] * len(faults)
    for name in CHARGES:
        exact, charged = Fraction(), 0
        for at, fault in enumerate(faults):
            exact += fault[name]
            parts[at] += _rounded(exact) - charged
            charged = _rounded(exact)
        setattr(line, name, charged)
    return parts


def _cents(price: float) -> Fraction:
    return 100 * Fraction(repr(price))


def _rounded(cents: Fraction) -> int:
    """Halves go up."""
    return floor(cents + Fraction(1, 2))
