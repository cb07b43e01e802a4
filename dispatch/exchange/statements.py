"""A statement as a workbook, and as plain data for the command and the API."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from dispatch.exchange.tables import Rows, to_xlsx
from dispatch.money.lines import FaultLine, Line, month_name
from dispatch.money.statement import Statement

AMOUNTS = ("fee", "forfeited", "penalty", "late_penalty", "adjustment", "payable")


def amount(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def to_dict(statement: Statement) -> dict[str, Any]:
    closed_at = statement.closed_at and statement.closed_at.astimezone(statement.region.zone).isoformat()
    return {
        "region": statement.region.slug,
        "month": month_name(statement.month),
        "currency": statement.currency,
        "closed": statement.closed_at is not None,
        "closed_at": closed_at,
        "invented": statement.region.invented,
        "availability": statement.availability,
        "cameras": list(map(_line, statement.lines)),
        "planned_work": [vars(duty) | {"routine": duty.routine or None} for duty in statement.planned_work],
        "total": statement.total() / 100,
    }


def to_workbook(statement: Statement) -> bytes:
    region, month = statement.region, month_name(statement.month)
    state = _("Closed") if statement.closed_at else _("Provisional")
    about = [[region.name, month, statement.currency, state, statement.closed_at, amount(statement.total())]]
    about_headers = [_("Region"), _("Month"), _("Currency"), _("Status"), _("Closed at"), _("Payable")]
    hours = [_("Hours down"), _("Hours excused")]
    cameras = [
        _("Camera"),
        _("Name"),
        _("Lanes"),
        _("Availability, % of time in service"),
        *hours,
        _("Deadlines missed"),
    ]
    cameras += [_("Fee"), _("Fee forfeited"), _("Penalty"), _("Late penalty"), _("Adjustment"), _("Payable")]
    faults = [_("Camera"), _("Fault"), _("Sender's id"), _("Type"), _("Reported"), _("Finished"), _("Due")]
    faults += [_("Deadline missed"), _("Lanes down"), *hours, _("Reason"), _("Deduction")]
    adjustments = [
        [line.code, each.month, each.fault or _("Fee"), amount(each.amount)]
        for line in statement.lines
        for each in line.adjustments
    ]
    work = [[duty.name, duty.due, duty.done, duty.late] for duty in statement.planned_work]
    work_headers = [_("Work"), _("Fell due"), _("Done"), _("Late")]
    return to_xlsx(
        Rows(region, cameras, _camera_rows(statement), title=f"{month} {state}"),
        Rows(
            region,
            faults,
            (_fault_row(line, each) for line in statement.lines for each in line.faults),
            title=_("Faults"),
        ),
        Rows(region, [_("Camera"), _("Month"), _("Fault"), _("Adjustment")], adjustments, title=_("Adjustments")),
        Rows(region, about_headers, about, title=_("Statement")),
        *[Rows(region, work_headers, work, title=_("Planned work"))] * bool(work),
    )


def _line(line: Line) -> dict[str, Any]:
    return {
        "code": line.code,
        "name": line.name,
        "lanes": line.lanes,
        "availability": line.availability,
        "down_minutes": line.down_minutes,
        "excused_minutes": line.excused_minutes,
        "deadlines_missed": line.missed,
        **{name: getattr(line, name) / 100 for name in AMOUNTS},
        "adjustments": [vars(each) | {"amount": each.amount / 100} for each in line.adjustments],
        "faults": [vars(each) | {"deduction": each.deduction / 100} for each in line.faults],
    }


def _camera_rows(statement: Statement) -> Iterator[list[Any]]:
    for line in statement.lines:
        times = _hours(line.down_minutes, line.excused_minutes)
        amounts = (amount(getattr(line, name)) for name in AMOUNTS)
        yield [line.code, line.name, line.lanes, _percent(line.availability), *times, line.missed, *amounts]
    times = _hours(statement.total("down_minutes"), statement.total("excused_minutes"))
    totals = [statement.total("missed"), *(amount(statement.total(name)) for name in AMOUNTS)]
    yield [_("Total"), "", statement.total("lanes"), _percent(statement.availability), *times, *totals]


def _fault_row(line: Line, fault: FaultLine) -> list[Any]:
    times = _hours(fault.down_minutes, fault.excused_minutes)
    named = [line.code, fault.id, fault.external_id, fault.type, *fault.moments]
    return [*named, int(fault.missed), fault.lanes_down, *times, "; ".join(fault.reasons), amount(fault.deduction)]


def _hours(*minutes: float) -> list[float]:
    return [round(each / 60, 4) for each in minutes]


def _percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 4)
