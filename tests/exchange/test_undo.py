import pytest
from django.apps import apps

from dispatch.errors import Conflict
from dispatch.exchange.undo import undo_import
from dispatch.models import Fault
from dispatch.work.faults import amend_fault
from tests import make
from tests.exchange.helpers import load
from tests.exchange.test_registers import lanes  # noqa: F401

NOT_DATA = ("historical", "upload")


def everything():
    models = apps.get_app_config("dispatch").get_models()
    return {m: list(m.objects.order_by("pk").values()) for m in models if not m._meta.model_name.startswith(NOT_DATA)}


def undo(region, kind):
    undo_import(region.uploads.undoable().filter(kind=kind).first(), None)


@pytest.fixture
def company(town):
    van = make.skilled(make.technician(town), "optics")
    make.fault(town.cameras.get(code="K1"), pinned_to=van, external_id="W1", reported_at=make.at("03:00"))
    town.cameras.get(code="K1").traffic.create(hour=8, vehicles=5)
    town.travel_times.create(origin="K1", target="K2", minutes=5)
    return town


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("cameras", "code,lat,lon,active\nK1,-23.51,-46.6,no\nNew,-23.6,-46.6,yes"),
        ("technicians", "name,lat,lon,skills,active\nVan 1,-23,-46,cables,no\nVan 2,-23,-46,optics: 2,yes"),
        ("faults", "ticket,camera,type,date,status\nW1,K1,Pole,2026-12-15 03:00,Fase 9\nW2,K2,Pole,2026-12-14,Open"),
        ("traffic", "camera,day_kind,hour,vehicles\nK1,weekday,8,90\nK1,weekday,9,80"),
        ("travel", "from,to,minutes\nK1,K2,7\nK1,042,9"),
    ],
)
def test_it_leaves_everything_as_it_was(company, kind, content):
    before = everything()
    load(company, kind, content, meanings={"fixed": ["Fase 9"]} if kind == "faults" else {})
    assert everything() != before
    undo(company, kind)
    assert everything() == before


def test_it_takes_merged_lanes_apart_again(region, lanes):  # noqa: F811
    before = everything()
    load(region, "cameras", lanes, merge_lanes=0)
    undo(region, "cameras")
    assert everything() == before


def test_imports_are_undone_from_the_latest_back_and_history_keeps_it_all(town):
    for note in ("first", "second", "second"):
        load(town, "faults", f"camera,date,note\nK1,2026-12-14,{note}")
    latest, first = town.uploads.all()
    with pytest.raises(Conflict, match="A later import"):
        undo_import(first, None)
    for upload in (latest, first):
        undo_import(upload, None)
    with pytest.raises(Conflict, match="undone already"):
        undo_import(first, None)
    assert (town.faults.count(), [record.history_type for record in Fault.history.all()]) == (0, ["-", "~", "~", "+"])


@pytest.mark.parametrize(
    ("build", "kind", "words"),
    [
        (lambda region: None, "cameras", r"faults \(N · \?\)"),
        (make.planned, "faults", r"plans \(2026-12-15, version 1\)"),
        (lambda region: amend_fault(region.faults.get(), priority=3), "faults", r"changes to faults \(N · \?\)"),
    ],
)
def test_what_has_been_built_on_it_is_named_and_nothing_changes(region, build, kind, words):
    load(region, "cameras", "code,lat,lon\nN,-22.91,-43.2")
    load(region, "faults", "camera\nN")
    build(region)
    before = everything()
    with pytest.raises(Conflict, match=words):
        undo(region, kind)
    assert everything() == before


def test_a_later_change_to_another_field_stays(town):
    load(town, "cameras", "code,vmd\nK1,900")
    town.cameras.update(name="Rua Nova")
    undo(town, "cameras")
    assert town.cameras.values_list("name", "daily_traffic").get(code="K1") == ("Rua Nova", None)


def test_a_type_that_it_made_stays_if_another_fault_has_it(town):
    load(town, "faults", "camera,type\nK1,Pole")
    make.fault(town.cameras.get(code="K2"), "Pole")
    undo(town, "faults")
    assert [str(fault) for fault in town.faults.all()] == ["K2 · Pole"]
