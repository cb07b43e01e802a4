"""Logs as help desks and monitors write them, where the likeliest column is often the wrong one."""

import pytest

from tests.exchange.helpers import faults, load, said


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        pytest.param(
            "Camera,Opened,Resolve by\nK1,2026-12-13 07:00,2026-12-14 11:00",
            [("13 07:00", None, "")],
            id="a target is no closing date",
        ),
        pytest.param(
            "camera,status,updated_datetime,requested_datetime\nK1,open,2026-12-14T19:30:00Z,2026-12-13T11:00:00Z",
            [("13 08:00", None, "")],
            id="Open311",
        ),
        pytest.param(
            "Radar;Início do atendimento;Data do chamado;Fim do atendimento\n"
            "K1;14/12/2026 08:00;13/12/2026 07:00;14/12/2026 09:00",
            [("13 07:00", "14 09:00", "fixed")],
            id="the repair's start is not the report",
        ),
        pytest.param(
            "Radar;Data;Hora início;Hora fim\nK1;13/12/2026;22:30;00:15\nK2;13/12/2026;09:00;",
            [("13 22:30", "14 00:15", "fixed"), ("13 09:00", None, "")],
            id="an end with no date of its own",
        ),
        pytest.param(
            "camera,opened_at,closed_at,resolved_at\nK1,2026-12-10 08:00,2026-12-14 08:00,2026-12-10 12:00\n"
            "K2,2026-12-10 09:00,2026-12-11 09:00,",
            [("10 08:00", "10 12:00", "fixed"), ("10 09:00", "11 09:00", "fixed")],
            id="a ticket is closed days after the repair",
        ),
        pytest.param(
            "Radar;Abertura;Conclusão;Data cancelamento\nK1;13/12/2026;;14/12/2026\nK2;13/12/2026;14/12/2026;",
            [("13 00:00", "14 00:00", "cancelled"), ("13 00:00", "14 00:00", "fixed")],
            id="a date of cancelling",
        ),
        pytest.param(
            "Ticket,Camera,Timestamp,Status\nT9,K1,2026-12-13 15:00,Closed\nT9,K1,2026-12-13 07:00,Open",
            [("13 07:00", "13 15:00", "fixed")],
            id="a row for each event",
        ),
        pytest.param("camera,Opened (EST)\nK1,2026-12-13 07:00", [("13 09:00", None, "")], id="a zone in the header"),
    ],
)
def test_when_a_fault_began_and_ended(town, content, expected):
    load(town, "faults", content)
    assert faults(town, "reported_at", "finished_at", "outcome") == expected


def test_a_monitors_duration_is_the_outage_and_not_the_repair(town):
    rows = "2026-12-14 07:00,2026-12-14 09:20,RESOLVED,K1,No ping,2h 20m\n2026-12-15 02:00,,PROBLEM,K2,No ping,4h"
    report = load(town, "faults", f"Time,Recovery time,Status,Host,Problem,Duration\n{rows}")
    assert faults(town, "camera__code", "finished_at", "repair_minutes") == [
        ("K1", "14 09:20", None),
        ("K2", None, None),
    ]
    assert "how long each was open" in said(report)
