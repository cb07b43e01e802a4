import random
from datetime import date, timedelta

import pytest
from pytest import approx  # noqa: PT013

from dispatch.models import DayKind
from dispatch.money.calendar import Calendar
from dispatch.money.contract import Contract
from dispatch.money.loss import Losses
from dispatch.money.volumes import WEEK
from tests import make
from tests.exchange.helpers import cameras, load, said
from tests.money.helpers import camera, down, weights
from tests.shared import shared


@pytest.fixture
def fined(db, clock):
    """Each fine brings the company 1."""
    return make.region(fine_value=5, company_share=0.2)


def loss_of(own):
    return Losses(Contract(Calendar(own.region))).of([own], make.TUESDAY)[0]


def a_day(own):
    return 60 * float(loss_of(own).per_minute @ WEEK)


def count_hours(own, vehicles):
    for kind in DayKind.values:
        for hour in range(24):
            own.traffic.create(day_kind=kind, hour=hour, vehicles=vehicles.get(hour, 0))


def test_a_quiet_road_with_many_fines_outweighs_a_busy_one_with_few(fined):
    make.technician(fined)
    make.fault(camera(fined, "Quiet", daily_traffic=1000, daily_fines=240))
    make.fault(camera(fined, "Busy", daily_traffic=90_000, daily_fines=24))
    assert weights(fined) == {"Quiet": 10, "Busy": 1}


def test_fines_follow_a_cameras_own_hours_and_else_the_regions(fined):
    early, late, plain = (camera(fined, code, daily_fines=100) for code in "ABC")
    count_hours(early, {8: 300})
    count_hours(late, {18: 100})
    assert [loss_of(each).fines[[8, 12, 18]].tolist() for each in (early, late, plain)] == [
        approx([100, 0, 0]),
        approx([0, 0, 100]),
        approx([75, 0, 25]),
    ]


def test_a_camera_without_fines_takes_the_rate_of_those_with_them_and_is_flagged(fined):
    known = camera(fined, "A", daily_traffic=1000, daily_fines=50)
    camera(fined, "B", daily_traffic=9000, daily_fines=50)
    camera(fined, "Gone", daily_traffic=10, daily_fines=9, active=False)
    new = camera(fined, "New", daily_traffic=3000)
    assert (a_day(new), loss_of(new).guessed, loss_of(known).guessed) == (approx(30), True, False)


@pytest.mark.parametrize(
    ("fines", "days", "expected", "flagged"),
    [(0, 0.3, 5, True), (0, 365, 3 / 365.3, True), (1, 30, 1, False), (0, None, 0, False)],
)
def test_a_short_count_leans_on_the_regions_rate(fined, fines, days, expected, flagged):
    camera(fined, "Other", daily_traffic=10**7, daily_fines=10**5)
    own = camera(fined, "A", daily_traffic=1000, daily_fines=fines, fines_days=days)
    assert (a_day(own), loss_of(own).guessed) == (approx(expected, rel=1e-3), flagged)


def test_a_short_count_has_little_say_in_the_rate_and_a_camera_that_counted_nothing_has_none(fined):
    camera(fined, "Month", daily_traffic=1000, daily_fines=31, fines_days=30)
    camera(fined, "Day", daily_traffic=1000, daily_fines=0, fines_days=1)
    blind = camera(fined, "Blind", daily_traffic=0, daily_fines=0, fines_days=0.1)
    assert a_day(camera(fined, "New", daily_traffic=1000)) == approx(30)
    assert (a_day(blind), loss_of(blind).guessed) == (approx(15), True)


def test_the_cameras_page_works_the_sum_out(region, client, login):
    login("viewer")
    vars(region).update(fine_value=150, company_share=0.2, fee_per_lane_month=3720)
    region.save()
    own, other = camera(region, daily_fines=48, daily_traffic=4800, lanes=2), camera(region, "B", daily_traffic=2400)
    page = client.get(f"/r/rio/cameras/{own.pk}/").text
    assert all(words in page for words in ("48.00", "4.17%", "R$60.00", "2 × R$3,720.00", "744 hours", "R$70.00"))
    page = client.get(f"/r/rio/cameras/{other.pk}/").text
    assert all(words in page for words in ("2,400", "0.01", "no fines of its own", "R$35.00"))


@pytest.mark.parametrize(
    ("header", "options", "expected"),
    [("Multas por dia", {}, 600), ("autuacoes", {"days": 30}, 20), ("Violations per year", {}, 600 / 365)],
)
def test_a_register_gives_fines_by_guess(region, header, options, expected):
    load(region, "cameras", f"code,lat,lon,{header},Faixas\nA,-22.9,-43.2,600,3\n", **options)
    assert cameras(region, "daily_fines", "lanes") == [(approx(expected, rel=1e-3), 3)]


def test_dated_counts_leave_out_the_time_that_a_camera_was_down(fined):
    own, _sound = camera(fined), camera(fined, "B")
    down(own, "11-03 00:00", "11-04 12:00")
    rows = "".join(f"A,2026-11-0{day},{fines}\nB,2026-11-0{day},10\n" for day, fines in ((2, 40), (3, 0), (4, 20)))
    load(fined, "fines", f"camera,date,fines\n{rows}")
    assert cameras(fined, "daily_fines", "fines_days") == [(40, 1.5), (10, 3)]


def test_a_row_for_each_fine_is_counted_with_its_quiet_days(fined):
    camera(fined), camera(fined, "B")
    days = [date(2026, 11, 2) + timedelta(days=later) for later in range(4)]
    rows = "".join(f"A,{day} 10:00\nA,{day} 10:00\n" for day in days) + f"B,{days[1]} 09:12\n"
    assert "each row was taken as one fine" in said(load(fined, "fines", f"camera,date\n{rows}"))
    assert cameras(fined, "daily_fines") == [(2,), (0.25,)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("radar;mes;multas\nA;2026-09;900\nA;2026-10;930", 30),
        ("radar;competência;multas\nA;set/26;900", 30),
        ("radar;ano;mês;multas\nA;2026;9;900", 30),
        ("camera,date,plate\nA,2026-10-01,X1\nA,2026-10-01,X2\nA,2026-10-10,X3", 0.3),
    ],
)
def test_counts_by_month_and_rare_fines(fined, content, expected):
    camera(fined)
    load(fined, "fines", content)
    assert cameras(fined, "daily_fines") == [(approx(expected),)]


def test_a_count_of_the_future_is_rejected_and_one_that_replaces_a_longer_one_says_so(fined):
    camera(fined, daily_fines=90, fines_days=14)
    told = said(load(fined, "fines", "camera,date,fines\nA,2026-12-14,9\nA,2027-12-14,9", skip_bad=True))
    assert all(words in told for words in ("replaces one of 14 days", "in the future"))


def test_on_sao_paulos_register_the_weights_follow_the_fines(fined):
    mapping = {"daily_fines": ["autuacoes"], "daily_traffic": ["contagem"]}
    content = shared("samples/cameras_sao_paulo.csv").read_bytes()
    load(fined, "cameras", content, mapping=mapping, days=30, skip_bad=True)
    chosen = list(fined.cameras.filter(active=True, daily_fines__gte=1)[::40])
    fined.technicians.create(name="Van", latitude=-23.55, longitude=-46.63)
    for each in chosen:
        make.fault(each)
    assert len(chosen) > 10
    assert weights(fined) == {each.code: approx(each.daily_fines / 24, abs=1e-6) for each in chosen}


def test_a_cameras_loss_is_the_same_to_the_last_bit_whichever_others_are_worked_out_with_it(fined):
    """Plans keep a checksum of it, by which they know that the day has changed."""
    draw = random.Random(1)
    for number in range(11):
        own = camera(fined, f"C{number}", daily_fines=draw.uniform(1, 99) if number % 4 else None)
        count_hours(own, {hour: draw.uniform(1, 999) for hour in range(24)})
    everyone = list(fined.cameras.all())
    together = Losses(Contract(Calendar(fined))).of(everyone, make.TUESDAY)
    assert [each.per_minute.tolist() for each in together] == [loss_of(each).per_minute.tolist() for each in everyone]
