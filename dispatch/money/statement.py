"""The monthly statement. Closing a month freezes it, and a later correction goes into the next one that is open."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.models import Camera, ClosedMonth, Region
from dispatch.models.fields import YEARS
from dispatch.money.billing import Billing
from dispatch.money.calendar import DAY, Calendar, next_month
from dispatch.money.contract import Contract
from dispatch.money.duties import Duty, duties
from dispatch.money.lines import Adjustment, Line, month_name


@dataclass(frozen=True)
class Statement:
    region: Region
    month: date  # its first day
    currency: str
    lines: list[Line]  # by code
    closed_at: datetime | None = None
    closed_by: str = ""
    planned_work: Sequence[Duty] = ()

    def total(self, name: str = "payable") -> Any:
        return sum(getattr(line, name) for line in self.lines)

    @property
    def availability(self) -> float | None:
        """Over all lanes."""
        served = sum(line.service_minutes * line.lanes for line in self.lines)
        return 1 - sum(line.down_minutes * line.lanes for line in self.lines) / served if served else None

    @property
    def is_over(self) -> bool:
        return next_month(self.month) <= self.region.today()


def parse_month(text: str) -> date:
    try:
        if (month := date.fromisoformat(f"{text}-01")).year in YEARS:
            return month
    except ValueError:
        pass
    raise Refused(_("Give the month as in 2026-03."))


def last_month(region: Region) -> date:
    return (region.today().replace(day=1) - DAY).replace(day=1)


def statement(region: Region, month: date) -> Statement:
    if closed := region.closed_months.filter(month=month).defer("billed").first():
        lines = [Line.from_dict(line) for line in closed.lines]
        work = [Duty(**each) for each in closed.planned_work]
        return Statement(region, month, closed.currency, lines, closed.closed_at, closed.closed_by, work)
    contract, cameras = Contract(Calendar(region)), list(region.cameras.order_by("pk"))
    lines_by_camera = {line.camera: line for line in Billing(contract, cameras, month).lines()}
    names = {camera.pk: camera.name for camera in cameras}
    for camera, code, adjustment in _adjustments(contract, cameras, month):
        lines_by_camera.setdefault(camera, Line(camera, code, names.get(camera, ""))).adjustments.append(adjustment)
    lines = sorted(lines_by_camera.values(), key=lambda line: line.code)
    return Statement(region, month, region.currency, lines, planned_work=duties(region, month, next_month(month) - DAY))


@transaction.atomic
def close_month(region: Region, month: date, user: Any = None) -> Statement:
    """Closing a closed month changes nothing."""
    region.lock()
    region.refresh_from_db()
    if (open_one := statement(region, month)).closed_at:
        return open_one
    if not open_one.is_over:
        raise Refused(_("%s is not over yet, so it cannot be closed.") % month_name(month))
    region.closed_months.create(
        month=month,
        currency=region.currency,
        lines=[asdict(line) for line in open_one.lines],
        billed=list(_billed(open_one)),
        planned_work=[asdict(duty) for duty in open_one.planned_work],
        closed_at=timezone.now(),
        closed_by=user.get_username() if user else "",
    )
    return statement(region, month)


def _billed(sent: Statement) -> Iterator[tuple[str, int, str, int | None, int]]:
    name = month_name(sent.month)
    for line in sent.lines:
        amounts = [(name, None, line.fee), *((name, each.id, -each.deduction) for each in line.faults)]
        amounts += [(each.month, each.fault, each.amount) for each in line.adjustments]
        yield from ((month, line.camera, line.code, fault, cents) for month, fault, cents in amounts if cents)


def _adjustments(contract: Contract, cameras: Sequence[Camera], month: date) -> Iterator[tuple[int, str, Adjustment]]:
    """What the closed months just before this one come to now, less what has been billed for them."""
    closed = {each.month: each for each in ClosedMonth.objects.filter(region=contract.region).defer("lines")}
    corrected: list[date] = []
    while (month := (month - DAY).replace(day=1)) in closed:
        corrected.insert(0, month)
    owed: dict[tuple[str, int], Counter[int | None]] = defaultdict(Counter)  # by month and camera, then by fault
    names, codes = set(map(month_name, corrected)), {}
    for earlier in corrected:
        for item in Billing(contract, cameras, earlier).items():
            owed[month_name(earlier), item.camera][item.fault] += item.cents
    for name, camera, code, fault, cents in (entry for each in closed.values() for entry in each.billed):
        if name in names:
            owed[name, camera][fault] -= cents
            codes[camera] = code
    codes |= {camera.pk: camera.code for camera in cameras}
    for (name, camera), parts in owed.items():
        for fault, cents in parts.items() if parts.total() else ():
            if cents:
                yield camera, codes[camera], Adjustment(name, cents, fault)
