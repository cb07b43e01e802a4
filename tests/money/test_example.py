"""The example that `docs/cost.md` works by hand."""

from datetime import date

from pytest import approx  # noqa: PT013

from dispatch.insight.reports import PeriodReport
from tests import make
from tests.money.helpers import DECEMBER, camera, down, excuse, line, weights

TERMS = {"fine_value": 150, "company_share": 0.2, "fee_per_lane_month": 3720, "penalty_per_hour": 2}


def test_the_manuals_example(db, clock):
    region = make.region(**TERMS, repair_deadline_hours=8, late_penalty_per_hour=25)
    own = camera(region, daily_fines=48, lanes=2)
    down(own, "12-01 08:00", "12-01 20:00", "Loop sensor", lanes_down=1)
    down(own, "12-01 14:00", "12-01 18:00", "Power supply")
    excuse(own, "12-01 14:00", "12-01 16:00", "Power cut")

    make.technician(region)
    today = make.fault(own, "Power supply")
    assert weights(region) == {"A": 72}
    assert make.draft(region, {"Van 1": ["A"]}).cost == approx(36)
    today.delete()

    clock("06:00", date(2027, 1, 4))
    billed = line(region, DECEMBER)
    assert (billed.down_minutes, billed.excused_minutes, billed.missed) == (6 * 60, 2 * 60, 1)
    assert (billed.fee, billed.forfeited, billed.penalty, billed.late_penalty) == (7440_00, 60_00, 12_00, 50_00)
    assert (billed.payable, round(100 * billed.availability, 2)) == (7318_00, 99.19)
    assert PeriodReport(region, DECEMBER, date(2026, 12, 31)).money_lost == approx(602)
