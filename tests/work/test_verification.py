"""A camera without a certificate, which here loses 1 a minute."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from dispatch.errors import Conflict, Refused
from dispatch.exchange.importers import import_file
from dispatch.exchange.undo import undo_import
from dispatch.insight.reports import PeriodReport
from dispatch.models import Fault
from dispatch.money.duties import Duty, duties
from dispatch.money.statement import statement
from dispatch.operations.schedule import tick
from dispatch.work.cameras import save_camera
from dispatch.work.certificates import enter_certificate, withdraw_certificate
from dispatch.work.faults import close_fault, reopen_fault, report_fault
from dispatch.work.verification import a_year_from
from tests import make

TODAY, NEXT_YEAR = make.TUESDAY, date(2027, 12, 14)
AWAITING, LAPSED = "Repaired, awaiting verification", "Verification lapsed"


def gaps(region):
    """Those that count."""
    faults = region.faults.exclude(type__unverified="").exclude(outcome="cancelled").order_by("pk")
    return [(f.type.name, make.local(f.reported_at), f.finished_at and make.local(f.finished_at)) for f in faults]


class TestAfterARepair:
    @pytest.fixture
    def plan(self, region, clock):
        make.technician(region)
        region.fault_types.create(name="Radar", needs_verification=True)
        make.fault(make.camera(region, "A"), "Radar", reported_at=make.at("06:00"))
        plan = make.published(region, {"Van 1": ["A"]})
        clock("09:00")
        return plan

    def test_it_loses_until_the_certificate_is_entered_and_no_van_is_sent(self, plan, region, clock):
        region.repair_deadline_hours, region.late_penalty_per_hour = 3, 600
        region.save()
        make.tap(plan, "A", "fixed", "08:30")
        assert (gaps(region), make.planned(region).snapshot.jobs) == ([(AWAITING, "08:30", None)], [])
        clock("14:00")
        enter_certificate(region.cameras.get(), NEXT_YEAR)
        clock("18:00")
        report = PeriodReport(region, TODAY, TODAY)
        assert (report.money_lost, report.hours_to_repair, report.deadlines_missed) == (pytest.approx(480), 2.5, 0)
        assert statement(region, date(2026, 12, 1)).total("down_minutes") == 480

    def test_an_undo_takes_the_wait_back_and_the_same_repair_brings_it_again(self, plan, region):
        make.tap(plan, "A", "fixed", "08:30")
        make.tap(plan, "A", "undo")
        assert gaps(region) == []
        make.tap(plan, "A", "fixed", "08:30")
        assert gaps(region) == [(AWAITING, "08:30", None)]

    def test_a_dispatchers_closing_counts_and_a_recovery_does_not(self, plan, region):
        close_fault(fault := region.faults.get(), Fault.Outcome.RECOVERED)
        assert gaps(region) == []
        close_fault(reopen_fault(fault), Fault.Outcome.FIXED)
        assert gaps(region) == [(AWAITING, "09:00", None)]

    def test_a_recovery_under_a_technicians_hands_does(self, plan, region):
        make.tap(plan, "A", "started", "08:10")
        close_fault(region.faults.get(), Fault.Outcome.RECOVERED, make.at("08:28"))
        make.tap(plan, "A", "fixed", "08:30")
        assert gaps(region) == [(AWAITING, "08:28", None)]

    def test_a_late_tap_finds_the_certificate_there(self, plan, region):
        enter_certificate(region.cameras.get(), NEXT_YEAR)
        make.tap(plan, "A", "fixed", "08:30")
        assert gaps(region) == [(AWAITING, "08:30", "09:00")]

    def test_a_certificate_from_before_the_repair_ends_nothing(self, plan, region):
        make.tap(plan, "A", "fixed", "08:30")
        enter_certificate(region.cameras.get(), NEXT_YEAR, make.at("08:00"))
        assert gaps(region) == [(AWAITING, "08:30", None)]

    def test_withdrawing_the_latest_certificate_brings_the_wait_back(self, plan, region):
        camera = region.cameras.get()
        older = enter_certificate(camera, date(2027, 3, 1), make.at("07:00"))
        make.tap(plan, "A", "fixed", "08:30")
        latest = enter_certificate(camera, NEXT_YEAR)
        assert enter_certificate(camera, NEXT_YEAR) == latest
        with pytest.raises(Conflict):
            withdraw_certificate(older)
        withdraw_certificate(latest)
        assert (gaps(region), region.cameras.get().verified_until) == ([(AWAITING, "08:30", None)], date(2027, 3, 1))

    def test_a_register_ends_the_wait_only_with_a_date_that_can_be_from_after_the_repair(self, plan, region, clock):
        region.cameras.update(verified_until=date(2027, 1, 10))
        make.tap(plan, "A", "fixed", "08:30")
        for at, until in (("09:00", "2027-01-11"), ("10:00", "2027-10-01"), ("11:00", "2027-12-14")):
            clock(at)
            import_file(region, "cameras", f"code,verified_until\nA,{until}".encode())
            tick()
            assert gaps(region) == [(AWAITING, "08:30", at if at == "11:00" else None)]
        assert region.cameras.get().certificates.count() == 2  # the first was a correction
        undo_import(region.uploads.latest("pk"), None)
        assert gaps(region) == [(AWAITING, "08:30", None)]

    def test_a_dispatcher_can_say_that_it_needs_none(self, plan, region, clock):
        make.tap(plan, "A", "fixed", "08:30")
        close_fault(region.faults.open().get(), Fault.Outcome.CANCELLED)
        tick()
        assert gaps(region) == []

    def test_repairs_from_before_the_rule_need_none_and_nobody_reports_the_wait(self, plan, region):
        make.fault(make.camera(region, "B"), "Radar", reported_at=make.at("01:00"), finished_at=make.at("02:00"))
        make.tap(plan, "A", "fixed", "08:30")
        tick()
        assert len(gaps(region)) == 1
        with pytest.raises(ValidationError, match="follows from the camera's certificates"):
            report_fault(region.cameras.get(code="B"), AWAITING)


class TestALapse:
    @pytest.fixture
    def camera(self, region):
        region.lapsed_is_down = True
        region.save()
        return make.camera(region, "A", verified_until=TODAY)

    def test_it_is_down_from_the_midnight_after_its_last_day(self, camera, region, clock):
        tick()
        assert gaps(region) == []
        clock("10:00", TODAY + timedelta(1))
        tick()
        tick()
        assert gaps(region) == [(LAPSED, "00:00", None)]
        enter_certificate(camera, NEXT_YEAR, make.at("09:00", TODAY + timedelta(1)))
        assert gaps(region) == [(LAPSED, "00:00", "09:00")]
        assert duties(region, TODAY, TODAY + timedelta(1)) == [Duty("", due=1, done=1, late=1)]

    def test_one_that_nobody_noticed_still_counts(self, camera, region, clock):
        clock("10:00", TODAY + timedelta(1))
        enter_certificate(camera, NEXT_YEAR)
        assert gaps(region) == [(LAPSED, "00:00", "10:00")]

    def test_it_counts_only_while_and_since_the_region_says_so(self, camera, region):
        region.cameras.update(verified_until=date(2026, 3, 1))
        tick()
        assert gaps(region) == [(LAPSED, "06:00", None)]
        region.lapsed_is_down = False
        region.save()
        tick()
        assert gaps(region) == []

    def test_a_later_date_is_a_certificate_and_a_cleared_one_was_a_mistake(self, camera, region, clock):
        other = make.camera(region, "B", verified_until=TODAY)
        clock("10:00", TODAY + timedelta(1))
        tick()
        camera.verified_until, other.verified_until = NEXT_YEAR, None
        save_camera(camera)
        save_camera(other)
        assert gaps(region) == [(LAPSED, "00:00", "10:00")]

    def test_an_impossible_certificate_is_refused(self, camera):
        with pytest.raises(Refused, match="still to come"):
            enter_certificate(camera, NEXT_YEAR, make.at("07:00"))
        with pytest.raises(Refused, match="must be valid on the day"):
            enter_certificate(camera, TODAY - timedelta(1))


class TestImporting:
    @staticmethod
    def register(region, header, *cells):
        rows = (f"C{number};-22,9{number};-43,2;{cell}" for number, cell in enumerate(cells))
        report = import_file(region, "cameras", "\n".join([f"codigo;latitude;longitude;{header}", *rows]).encode())
        assert report.imported, report.reasons
        return report, list(region.cameras.values_list("verified_until", flat=True))

    @pytest.mark.parametrize("header", ["verified_until", "Validade da aferição", "Próxima verificação", "Expiry date"])
    def test_a_date_until_which_it_holds(self, region, header):
        assert self.register(region, header, "31/03/2027", "")[1] == [date(2027, 3, 31), None]

    def test_a_month_holds_to_its_end_and_a_doubtful_date_costs_only_itself(self, region):
        report, dates = self.register(region, "Validade", "mar/2027", "02/2028", "VENCIDO", "15/03/2072")
        assert dates == [date(2027, 3, 31), date(2028, 2, 29), None, None]
        assert "“VENCIDO” is not a date" in str(report.warnings)
        assert "too far ahead" in str(report.warnings)

    def test_the_last_verification_cannot_be_in_the_future(self, region):
        assert self.register(region, "Dt. Verif.", "15/08/2027", "15/08/2026")[1] == [None, date(2027, 8, 14)]

    def test_a_spreadsheets_serial_number_under_a_sure_header(self, region):
        assert self.register(region, "Validade da aferição", "46477")[1] == [date(2027, 3, 31)]

    @pytest.mark.parametrize("header", ["Data da aferição", "Última verificação", "Last calibration"])
    def test_the_date_of_the_last_one_gives_a_year(self, region, header):
        report, dates = self.register(region, header, "31/03/2026")
        assert dates == [date(2027, 3, 30)]
        assert any("hold for a year" in note for note in report.notes)

    @pytest.mark.parametrize(
        "header", ["Vencimento do contrato", "Warranty expires", "Próxima manutenção", "Next service"]
    )
    def test_other_dates_are_left_alone(self, region, header):
        assert self.register(region, header, "31/03/2027")[1] == [None]

    def test_a_later_date_is_a_certificate_that_an_undo_takes_back(self, region):
        self.register(region, "validade", "31/12/2026")
        self.register(region, "validade", "31/12/2027")
        assert list(region.cameras.values_list("certificates__replaces", flat=True)) == [date(2026, 12, 31)]
        undo_import(region.uploads.latest("pk"), None)
        assert list(region.cameras.values_list("verified_until", "certificates")) == [(date(2026, 12, 31), None)]

    def test_an_old_register_does_not_overrule_a_certificate(self, region):
        self.register(region, "validade", "30/11/2026")
        enter_certificate(region.cameras.get(), NEXT_YEAR)
        assert self.register(region, "validade", "30/11/2026")[1] == [NEXT_YEAR]


def test_a_year_from_a_leap_day_and_from_a_first():
    assert [a_year_from(day) for day in (date(2028, 2, 29), date(2027, 3, 1))] == [date(2029, 2, 28), date(2028, 2, 29)]
