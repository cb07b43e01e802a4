import io
import json
import random
from datetime import date, timedelta
from decimal import Decimal

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from dispatch.errors import Refused
from dispatch.exchange.statements import to_dict
from dispatch.money.lines import Adjustment
from dispatch.money.statement import close_month, statement
from dispatch.work.cameras import remove_camera
from dispatch.work.faults import amend_fault
from tests import make
from tests.money.helpers import DECEMBER, NOVEMBER, OCTOBER, agree, camera, down, excuse, line, on, payable


def run(*arguments):
    call_command("statement", *arguments, stdout=(printed := io.StringIO()))
    return printed.getvalue()


def test_a_fault_is_cut_at_the_end_of_the_month_and_a_cancelled_one_costs_nothing(paid):
    down(own := camera(paid), "10-31 22:00", "11-01 03:00")
    down(own, "11-10 08:00", "11-12 08:00", outcome="cancelled")
    down(own, "11-30 23:00")
    assert (line(paid, OCTOBER).forfeited, line(paid).forfeited) == (round(2 * 7200_00 / 744), 40_00)


def test_a_month_with_a_change_of_clocks_has_its_true_minutes(db, clock):
    region = make.region(time_zone="Europe/Lisbon", fee_per_lane_month=7450)
    down(camera(region), "10-10 08:00", "10-10 09:00")
    camera(region, "Sound")
    assert payable(region, OCTOBER) == {"A": 7440, "Sound": 7450}


def test_a_camera_that_was_down_all_month_earns_nothing(paid):
    agree(paid, fee_per_lane_month=1234.57)
    down(camera(paid, lanes=3), "10-01 00:00")
    assert (line(paid).payable, line(paid).availability) == (0, 0)


def test_half_a_cent_goes_up_though_no_float_holds_it(paid):
    agree(paid, penalty_per_hour=1.005, fee_per_lane_month=0)
    down(camera(paid), "11-03 08:00", "11-03 09:00")
    assert line(paid).penalty == 101


def test_rows_add_up_to_the_total_in_the_json_and_the_workbook(paid, tmp_path):
    draw = random.Random(1)
    agree(paid, fee_per_lane_month=1999.99, penalty_per_hour=3.33)
    for code in [*make.NASTY, "=1+1", *map(str, range(30))]:
        own = camera(paid, code, lanes=draw.randint(1, 3))
        for begin in (on("11-01 00:00") + timedelta(seconds=draw.randrange(2_500_000)) for _ in range(3)):
            make.fault(own, reported_at=begin, finished_at=begin + timedelta(seconds=draw.randrange(90_000)))
    printed = json.loads(run("--json", "--output", tmp_path / "a.xlsx"), parse_float=Decimal)
    amounts = [each["payable"] for each in printed["cameras"]]
    assert (sum(amounts), min(each.as_tuple().exponent for each in amounts)) == (printed["total"], -2)
    by_camera, by_fault, *_others = openpyxl.load_workbook(tmp_path / "a.xlsx")
    *rows, total = list(by_camera.values)[1:]
    assert [Decimal(str(row[-1])) for row in (*rows, total)] == [*amounts, printed["total"]]
    assert sum(Decimal(str(row[-1])) for row in list(by_fault.values)[1:]) == Decimal(str(total[7])) - sum(amounts)
    assert {cell.data_type for cell in by_camera["A"]} == {"s"}


def test_a_closed_month_stays_and_its_correction_is_billed_once_in_the_next(paid, clock):
    fault = down(own := camera(paid), "11-03 08:00", "11-03 18:00")
    sent = to_dict(close_month(paid, NOVEMBER))
    amend_fault(fault, finished_at=on("11-03 12:00"))
    paid.cameras.update(name="Renamed")
    assert to_dict(statement(paid, NOVEMBER)) == to_dict(close_month(paid, NOVEMBER)) == sent
    assert (sent["total"], payable(paid, DECEMBER), payable(paid, date(2027, 1, 1))) == (7100, {"A": 7260}, {"A": 7200})
    clock("06:00", date(2027, 1, 5))
    close_month(paid, DECEMBER)
    assert payable(paid, date(2027, 1, 1)) == {"A": 7200}
    excuse(own, "11-03 00:00", "11-04 00:00")
    assert line(paid, date(2027, 1, 1)).adjustments == [Adjustment("2026-11", 40_00, fault.pk)]


def test_a_camera_that_has_left_still_gets_its_adjustment(paid, clock):
    clock("00:00", NOVEMBER)
    remove_camera(own := camera(paid))
    close_month(paid, OCTOBER)
    down(own, "10-01 00:00", "11-01 00:00")
    assert payable(paid) == {"A": -7200}


def test_a_penalty_that_is_first_entered_after_a_month_was_billed_is_a_change(paid):
    down(camera(paid), "11-03 08:00", "11-03 18:00")
    close_month(paid, NOVEMBER)
    agree(paid, penalty_per_hour=5)
    assert not line(paid, DECEMBER).adjustments


def test_a_month_that_is_not_over_cannot_be_closed(paid):
    with pytest.raises(Refused, match="2026-12 is not over"):
        close_month(paid, DECEMBER)
    assert not paid.closed_months.exists()


def test_the_command(paid):
    down(camera(paid), "11-03 08:00", "11-04 20:00")
    assert run().split()[-6:] == ["Total", "95.00%", "7,200.00", "360.00", "0.00", "6,840.00"]
    printed = json.loads(run("--month", "2026-11", "--close", "--json"))
    assert [(each["code"], each["availability"], each["payable"]) for each in printed["cameras"]] == [("A", 0.95, 6840)]
    assert (printed["total"], printed["closed"]) == (6840, True)
    with pytest.raises(CommandError, match="as in 2026-03"):
        run("--month", "2026-13")


def test_a_manager_excuses_downtime_and_closes_the_month_on_the_pages(region, client, login):
    login("administrator")
    agree(region, fee_per_lane_month=7200)
    down(own := camera(region), "11-03 08:00", "11-03 18:00", make.NASTY[0])
    address, times = f"/r/rio/cameras/{own.pk}/excuse", {"begins_at": "2026-11-03T08:00", "reason": "Power cut"}
    assert "must end after" in client.post(address, times | {"ends_at": "2026-11-03T07:00"}, follow=True).text
    client.post(address, times | {"ends_at": "2026-11-03T11:00"})
    page = client.post("/r/rio/statement/close?month=2026-11", follow=True).text
    client.post(f"/r/rio/excuses/{region.excuses.get().pk}", {"action": "withdraw"})
    for shown in (page, client.get("/r/rio/statement/sheet/?month=2026-11").text):
        assert all(words in shown for words in ("R$7,130.00", "Power cut", "Closed on", "&lt;img"))
    assert "-R$30.00" in client.get("/r/rio/statement/?month=2026-12").text
    assert client.get("/r/rio/statement/?month=nonsense").status_code == 404
