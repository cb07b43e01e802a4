"""A new price or camera never rewrites the past."""

from datetime import date

from pytest import approx  # noqa: PT013

from dispatch.insight.reports import PeriodReport
from dispatch.models import Camera
from dispatch.money.statement import close_month
from dispatch.work.cameras import remove_camera, save_camera
from tests import make
from tests.exchange.helpers import cameras, load
from tests.money.helpers import DECEMBER, NOVEMBER, OCTOBER, agree, camera, down, line, payable, weights


def november(region):
    report = PeriodReport(region, NOVEMBER, date(2026, 11, 30))
    return round(report.money_lost, 6), round(report.availability, 6)


def test_the_first_terms_hold_for_all_time_and_later_ones_from_today(region):
    down(camera(region, daily_fines=24), "11-03 08:00", "11-03 18:00")
    assert november(region)[0] == 10 * 130 * 0.2
    agree(region, fine_value=100, company_share=0.5, fee_per_lane_month=7200)
    assert november(region)[0] == 600
    agree(region, fine_value=300, fee_per_lane_month=14_400)
    assert (november(region)[0], payable(region)) == (600, {"A": 7100})
    assert payable(region, DECEMBER) == {"A": round((14 * 7200 + 17 * 14_400) / 31, 2)}


def test_a_dated_price_cuts_the_month_and_a_fault_in_two(paid):
    down(camera(paid), "11-15 23:00", "11-16 02:00")
    agree(paid, date(2026, 11, 16), fee_per_lane_month=14_400)
    assert (line(paid).fee, line(paid).forfeited, payable(paid, OCTOBER)) == (10_800_00, 50_00, {"A": 7200})


def test_a_price_for_next_year_waits_and_a_mistyped_one_leaves_no_trace(paid):
    make.technician(paid)
    make.fault(camera(paid))
    before = weights(paid)
    agree(paid, fee_per_lane_month=72_000)
    agree(paid, fee_per_lane_month=7200)
    assert not paid.earlier_values.exists()
    agree(paid, date(2027, 1, 1), fee_per_lane_month=9000)
    assert weights(paid) == before


def test_a_fault_keeps_the_deadline_and_lanes_of_the_day_it_was_reported(paid):
    agree(paid, repair_deadline_hours=24)
    kind = paid.fault_types.create(name="Lens", lanes_down=1)
    down(camera(paid, lanes=2), "11-03 08:00", "11-03 18:00")
    agree(paid, repair_deadline_hours=2)
    agree(kind, lanes_down=2)
    assert (line(paid).missed, line(paid).forfeited) == (0, 100_00)


def test_adding_cameras_and_removing_a_broken_one_leaves_last_month(region):
    load(region, "cameras", "code,lat,lon,loss_per_hour\n" + "".join(f"C{n},-22.{n}1,-43.2,100\n" for n in range(10)))
    down(broken := region.cameras.first(), "10-20 08:00")
    assert november(region) == (72_000, 0.9)
    load(region, "cameras", "code,lat,lon\nN1,-22.5,-43.3\n")
    save_camera(Camera(region=region, code="N2", **make.place(1)))
    remove_camera(broken)
    assert november(region) == (72_000, 0.9)
    assert set(cameras(region, "in_service_from")) == {(None,), (make.TUESDAY,)}


def test_a_camera_is_paid_for_its_days_of_service_and_the_lanes_that_it_then_had(paid, clock):
    def change(day, **fields):
        clock("00:00", date(2026, 11, day))
        vars(own).update(fields)
        save_camera(own)

    own = camera(paid, lanes=2, in_service_from=date(2026, 11, 4))
    down(own, "11-03 20:00", "11-04 01:00")
    change(10, lanes=3)
    change(20, active=False)
    change(25, active=True)
    clock("06:00")
    assert (line(paid).fee, line(paid).forfeited) == (240_00 * (6 * 2 + 10 * 3 + 6 * 3), 20_00)
    assert (line(paid).availability, line(paid, OCTOBER)) == (approx(1 - 1 / (22 * 24)), None)


def test_the_first_count_of_lanes_holds_for_all_time_unless_a_month_was_billed_without_it(paid):
    camera(paid), camera(paid, "B")
    load(paid, "cameras", "code,lanes\nA,2\n")
    close_month(paid, OCTOBER)
    load(paid, "cameras", "code,lanes\nB,2\n")
    assert payable(paid) == {"A": 14_400, "B": 7200}
