"""A new price or camera never rewrites the past."""

from datetime import date, time

from pytest import approx  # noqa: PT013

from dispatch.insight.reports import PeriodReport
from dispatch.models import Camera
from dispatch.money.statement import close_month
from dispatch.work.cameras import remove_camera, save_camera
from tests import make
from tests.exchange.helpers import cameras, load
from tests.money.helpers import DECEMBER, NOVEMBER, OCTOBER, agree, camera, down, line, on, payable, weights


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


def test_a_change_holds_until_the_next_dated_one(paid):
    camera(paid)
    agree(paid, date(2027, 1, 1), fee_per_lane_month=9000)
    agree(paid, DECEMBER, fee_per_lane_month=8000)
    agree(paid, NOVEMBER, fee_per_lane_month=7500)
    months = (OCTOBER, NOVEMBER, DECEMBER, date(2027, 1, 1))
    assert [payable(paid, month)["A"] for month in months] == [7200, 7500, 8000, 9000]


def test_new_working_hours_leave_the_deadlines_that_have_passed(paid):
    agree(
        paid, repair_deadline_hours=4, deadline_in_working_hours=True, working_hours_end=time(18), working_days="1234"
    )
    down(camera(paid), "11-05 16:00", "11-09 09:00")
    agree(paid, working_hours_end=time(22), working_days="123456")
    assert line(paid).faults[0].due == "2026-11-09T10:00:00-03:00"


def test_lanes_can_be_dated_over_a_gap_and_a_removal_by_mistake_leaves_none(paid, clock):
    for code, lanes in (("Away", 2), ("Mistake", 4)):
        clock("00:00", date(2026, 11, 21))
        own = camera(paid, code, lanes=4)
        own.out_of_service_at = on("11-11 00:00")
        save_camera(own)
        own.active, own.out_of_service_at = True, own.out_of_service_at if code == "Away" else None
        save_camera(own)
        own.lanes = lanes
        save_camera(own, date(2026, 11, 6))
    assert payable(paid) == {"Away": 240 * (5 * 4 + 15 * 2), "Mistake": 4 * 7200}


def test_in_the_admin_a_forgotten_date_can_be_added_and_a_mistake_withdrawn(region, client, login):
    def save(**changes):
        page = client.get(address := f"/admin/dispatch/region/{region.pk}/change/").context
        forms = [page["adminform"].form, *(each.formset.management_form for each in page["inline_admin_formsets"])]
        fields = {field.html_name: field.value() for form in forms for field in form if field.value() is not None}
        assert client.post(address, fields | changes).status_code == 302
        region.refresh_from_db()
        return payable(region, OCTOBER)["A"], payable(region)["A"]

    login("administrator")
    camera(region)
    assert save(fee_per_lane_month=7200) == save(fee_per_lane_month=9000) == (7200, 7200)
    assert save(terms_from="2026-11-01") == (7200, 9000)
    assert (
        "Fee per lane and month: 7,200, until Nov 1, 2026"
        in client.get(f"/admin/dispatch/region/{region.pk}/change/").text
    )
    assert save(withdrawn=region.earlier_values.get().pk) == (9000, 9000)
