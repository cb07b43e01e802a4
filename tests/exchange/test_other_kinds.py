from datetime import time

import pytest

from dispatch.errors import Refused
from dispatch.models import TrafficWeight
from tests import make
from tests.exchange.helpers import counts, load
from tests.make import at


@pytest.fixture
def region(region):
    make.camera(region, "A", latitude=-23.5, longitude=-46.6)
    return region


def test_faults_open_and_finished_are_read_in_local_time_and_not_twice(region):
    content = (
        "camera,type,reported_at,repair_minutes,finished_at\n"
        "A,Lens,2026-12-15 03:40,22,\na,lens,2026-12-14 03:40,,2026-12-14 09:00\n"
    )
    assert [counts(load(region, "faults", content)) for _ in "12"] == [(2, 0, 0, 0), (0, 2, 0, 0)]
    assert list(region.faults.values_list("type__name", "outcome", "repair_minutes")) == [
        ("Lens", "", 22),
        ("Lens", "fixed", None),
    ]
    assert region.faults.open().get().reported_at == at("03:40")


def test_importing_an_old_list_again_does_not_reopen_a_fault(region):
    content = "camera,type,reported_at\nA,Lens,2026-12-15 03:40\n"
    load(region, "faults", content)
    region.faults.update(finished_at=at("05:00"), outcome="fixed")
    assert load(region, "faults", content)["unchanged"] == 1


def test_a_fault_finds_its_camera_by_position_within_a_distance(region):
    content = (
        "tipo,data,hora,longitude,latitude\nLuz,15/12/2026,03:40,-46.6,-23.5005\n"
        "Luz,15/12/2026,04:00,-46.6,-23.502\nLuz,15/12/2026,05:00,,\n"
    )
    report = load(region, "faults", content, skip_bad=True)
    assert [bad["reason"] for bad in report["rejected"]] == [
        "no camera is within 100 m of its position",
        "the coordinates are empty",
    ]
    assert region.faults.get().reported_at == at("03:40")
    assert counts(load(region, "faults", content, within=300, skip_bad=True)) == (1, 1, 0, 1)


def test_bad_faults_name_their_camera_or_field_and_leave_no_new_type(region):
    rows = ["Z,New,2026-12-15,", "A,New,soon,", "A,New,2026-12-15,-5", "A,New,2026-12-15,5", "A,New,2026-12-15,6"]
    report = load(region, "faults", "camera,type,reported_at,repair_minutes\n" + "\n".join(rows))
    assert [bad["reason"] for bad in report["rejected"]] == [
        "there is no camera “Z”",
        "reported_at: “soon” is not a date",
        "repair_minutes: -5 is not between 0 and 1,440",
        "it is the fault of row 5 again, with other values",
    ]
    assert not region.fault_types.exists()


def test_an_ambiguous_date_is_asked_about(region):
    content = "camera,reported_at\nA,01/12/2026\n"
    with pytest.raises(Refused, match="01/12/2026"):
        load(region, "faults", content)
    load(region, "faults", content, date_order="mdy")
    assert region.faults.get().reported_at.month == 1


def test_technicians_with_shifts_breaks_days_and_skills(region):
    content = (
        "Nome;Lat;Lon;Entrada;Saída;Intervalo;Dias;Habilidades\n"
        "Noite;-23,5;-46,6;22h;6h;30;seg-qua, sáb;óptica 2, elétrica\n"
    )
    assert [load(region, "technicians", content)["unchanged"] for _ in "12"] == [0, 1]
    night = region.technicians.get()
    assert (night.shift_start, night.shift_end, night.break_earliest, night.working_days) == (
        time(22),
        time(6),
        time(1),
        "1236",
    )
    assert sorted(map(str, night.skills.all())) == ["elétrica 1", "óptica 2"]


def test_bad_technicians_are_rejected_by_row(region):
    rows = [
        "A,-23.5,-46.6,08:00,08:00",
        "B,-23.5,-46.6,dawn,17:00",
        "C,-23.5,-46.6,08:00,17:00",
        "C,-23.5,-46.6,09:00,17:00",
    ]
    report = load(region, "technicians", "name,latitude,longitude,shift_start,shift_end\n" + "\n".join(rows))
    assert [bad["row"] for bad in report["rejected"]] == [2, 3, 5]


def weights():
    return list(TrafficWeight.objects.values_list("day_kind", "hour", "vehicles"))


def test_counts_add_over_lanes_intervals_and_columns_and_average_over_days(region):
    rows = [
        "AREC;1;2026-12-14;8;10;5",
        "AREC;2;2026-12-14;8;20;5",
        "AREC;1;2026-12-15;8;60;0",
        "AREC;1;2026-12-19;8;7;",
    ]
    content = "equipamento;faixa;data;hora;qtd_lentos;qtd_rapidos\n" + "\n".join(rows)
    assert [counts(load(region, "traffic", content)) for _ in "12"] == [(2, 0, 2, 0), (0, 2, 2, 0)]
    assert weights() == [(0, 8, 50), (1, 8, 7)]


@pytest.mark.parametrize(
    "content",
    [
        "camera,timestamp,count\nA,2026-12-20 08:00,30\nA,2026-12-20 08:30,18\n",
        "camera,day_kind,hour,vehicles\nA,domingo,8,48\n",
        "camera,date," + ",".join(f"{hour}h" for hour in range(24)) + "\nA,2026-12-20" + ",48" * 24,
        "camera,date,total\nA,2026-12-20,1152\n",
    ],
)
def test_other_layouts_of_counts(region, content):
    load(region, "traffic", content)
    assert (2, 8, 48) in weights()
