"""Whether a ticket is open, and which fault it is."""

import pytest

from dispatch.errors import Refused
from tests import make
from tests.exchange.helpers import counts, faults, load, said


def log(header, *cells):
    rows = (f"K1,Flash,2026-12-10 0{number}:00,{cell}" for number, cell in enumerate(cells))
    return "\n".join([f"camera,type,reported_at,{header}", *rows])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Status", ("In Progress", "Resolved", "Canceled")),
        ("Situação", ("Em atendimento", "Concluída", "Cancelada")),
        ("Estado", ("Abierta", "Cerrada", "Anulada")),
        ("État", ("En cours", "Clôturé", "Annulé")),
        ("SR_STATE", ("Not fixed", "Closed - not fixed", "Completed - Dup")),
        ("Stage", ("Awaiting parts", "Done", "Duplicate")),
        ("outcome", ("", "fixed", "cancelled")),
    ],
)
def test_a_status_says_which_tickets_are_open(town, header, cells):
    load(town, "faults", log(header, *cells))
    assert faults(town, "outcome", "finished_at") == [("", None), ("fixed", "10 01:00"), ("cancelled", "10 02:00")]


@pytest.mark.parametrize(
    ("header", "cells"), [("Closed", ("no", "yes")), ("is_open", ("1", "0")), ("Resolvido?", "NS")]
)
def test_a_yes_or_no_answers_its_header(town, header, cells):
    load(town, "faults", log(header, *cells))
    assert faults(town, "outcome") == [("",), ("fixed",)]


def test_a_state_of_the_union_is_no_status(town):
    assert load(town, "faults", log("Estado", "SP", "RJ"))["ignored"] == ["Estado"]


def test_an_unknown_status_is_asked_about_and_the_answer_is_remembered(town):
    content = log("Status", "Fase 3", "Fase 9")
    assert "say which of these “Fase 3” means" in said(load(town, "faults", content))
    assert not town.faults.exists()
    load(town, "faults", content, meanings={"open": ["fase 3"], "recovered": ["Fase 9"]})
    load(town, "faults", content.replace("12-10", "12-11"))
    assert faults(town, "outcome") == [("",), ("recovered",)] * 2
    assert load(town, "faults", content.replace("Status", "Job status"))["rejected"]


def test_with_closing_dates_an_unknown_status_needs_no_answer(town):
    report = load(town, "faults", log("Status,Closed on", "Fase 9,2026-12-11", "Fase 3,"))
    assert (faults(town, "outcome"), [each["row"] for each in report["warnings"]]) == ([("fixed",), ("",)], [3])


def test_an_open_status_outweighs_an_old_closing_date(town):
    report = load(town, "faults", log("Status,Closed on", "Pending,2026-12-11"))
    assert (report["open"], "closing date was not used" in said(report)) == (1, True)


def test_a_stored_fault_that_a_later_list_closes_with_no_date_ends_then(town):
    for status in ("Open", "Closed"):
        load(town, "faults", log("Status", status))
    assert faults(town, "reported_at", "finished_at") == [("10 00:00", "15 06:00")]


def test_only_reopened_reopens_and_only_once(town):
    load(town, "faults", log("closed_at,Status", "2026-12-11,Closed"))
    assert "stays so" in said(load(town, "faults", log("closed_at,Status", ",Open")))
    assert load(town, "faults", log("closed_at,Status", ",Reaberto"))["open"] == 1
    town.faults.update(finished_at=make.at("05:00"), outcome="fixed")
    assert load(town, "faults", log("closed_at,Status", ",Reaberto"))["open"] == 0


def test_a_later_date_that_nobody_knows_is_asked_about(town):
    content = log("Erledigt", "2026-12-12", "")
    with pytest.raises(Refused, match="Erledigt may say when faults were finished"):
        load(town, "faults", content)
    assert "looks like a closing date" in load(town, "faults", content, mapping={"finished_at": []})["cautions"][0]


def test_a_due_date_closes_nothing(town):
    assert load(town, "faults", log("Due date,Last updated", "2026-12-12,2026-12-11"))["open"] == 1


def test_a_years_log_that_is_all_open_is_hard_to_believe(town):
    content = "camera,date\n" + "".join(f"K1,2026-{month:02}-14\n" for month in range(1, 12))
    assert "11 of 11 faults in a log of 304 days are open" in load(town, "faults", content)["cautions"][0]


@pytest.mark.parametrize("header", ["Nº OS", "Case Number", "Team"])
def test_two_tickets_of_one_day_are_two_faults_each_time(town, header):
    content = f"{header},camera,date,closed\nT-7,K1,2026-12-10,2026-12-11\nT-8,K1,2026-12-10,\n"
    assert [counts(load(town, "faults", content)) for _ in "12"] == [(2, 0, 0, 0), (0, 2, 0, 0)]
    assert faults(town, "finished_at") == [("11 00:00",), (None,)]


def test_a_row_that_repeats_another_in_every_cell_is_one_fault(town):
    assert counts(load(town, "faults", "camera,date,team\n" + "K1,2026-12-10,North\n" * 2)) == (1, 0, 1, 0)


@pytest.mark.parametrize("ticket", ["-", "n/a", "s/n", "0", "2,02612E+11", "202612000000", "1"])
def test_an_id_that_is_none_or_anothers_overwrites_nothing(town, ticket):
    for row in ("K1;Flash;2026-12-10", "K2;Modem;2026-12-11") * 2:
        load(town, "faults", f"camera;type;date;ticket\n{row};{ticket}\n")
    assert faults(town, "camera__code", "type__name") == [("K1", "Flash"), ("K2", "Modem")]


def test_a_sender_may_correct_one_fact_of_a_ticket(town):
    for row in ("K1,Flash,2026-12-10", "K2,Flash,2026-12-10", "K2,Modem,2026-12-10"):
        load(town, "faults", f"camera,type,date,ticket\n{row},W7\n")
    assert faults(town, "camera__code", "type__name") == [("K2", "Modem")]


def test_a_log_whose_times_and_types_were_once_missed_is_not_stored_twice(town):
    content = "camera,problem,data_abertura,hora_abertura\nK1,Flash,2026-12-10,08:30\n"
    load(town, "faults", content, mapping={"type": [], "reported_time": []})
    load(town, "faults", content)
    assert faults(town, "type__name", "reported_at") == [("Flash", "10 08:30")]


def test_one_more_report_waits_for_what_its_repair_waits_for(town):
    make.fault(town.cameras.get(code="K1"), "Flash", hold_until="2027-01-05", hold_reason="parts")
    load(town, "faults", log("note", ""))
    assert faults(town, "hold_reason") == [("parts",)] * 2


@pytest.mark.parametrize(
    ("cell", "priority"), [("2 - High", 2), ("P1", 3), ("P1 - Low", 0), ("Muito alta", 3), ("Minor", 0), ("Média", 1)]
)
def test_priorities(town, cell, priority):
    load(town, "faults", log("Priority", cell))
    assert faults(town, "priority") == [(priority,)]


def test_a_bare_number_is_no_priority_until_the_user_says_so(town):
    assert load(town, "faults", log("priority", "1"))["rejected"]
    load(town, "faults", log("priority", "1"), meanings={"urgent": ["1"]})
    assert faults(town, "priority") == [(3,)]


@pytest.mark.parametrize("content", ["camera\n42\n", "camera\n42.0\n", "equipment,Asset tag\nPole,042\n"])
def test_the_camera_is_found_by_its_code_wherever_and_however_that_stands(town, content):
    load(town, "faults", content)
    assert faults(town, "camera__code") == [("042",)]
