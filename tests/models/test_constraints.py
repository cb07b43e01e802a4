from datetime import time

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from dispatch.models import Region
from tests import make


@pytest.mark.parametrize(
    "store",
    [
        lambda region: make.camera(region, "X", latitude=91),
        lambda region: make.camera(region, "X", latitude=0, longitude=0),
        lambda region: make.camera(region, "X", daily_traffic=-1),
        lambda region: make.camera(region, "A"),
        lambda region: region.cameras.get(code="A").traffic.create(hour=24, vehicles=1),
        lambda region: make.technician(region, "X", shift_start=time(8), shift_end=time(8)),
        lambda region: make.technician(region, "X", break_minutes=30, break_latest=time(18)),
        lambda region: make.technician(region, "X", end_latitude=1),
        lambda region: make.broken(region, "X", finished_at=make.at("01:00")),
        lambda region: make.broken(region, "X", outcome="fixed"),
        lambda region: [make.broken(region, code, external_id="1") for code in "XY"],
        lambda region: Region.objects.update(company_share=1.5),
        lambda region: [make.draft(region, {}) for _ in "12"] and region.plans.update(state="published"),
    ],
)
def test_the_database_itself_refuses_nonsense(day, store):
    with pytest.raises(IntegrityError), transaction.atomic():
        store(day)


def test_a_night_shift_may_have_its_break_across_midnight(region):
    night = {"shift_start": time(22), "shift_end": time(6), "break_earliest": time(23, 30), "break_latest": time(2)}
    assert make.technician(region, break_minutes=30, **night).pk


@pytest.mark.parametrize(
    "wrong",
    [
        {"time_zone": "Rio"},
        {"currency": "XXZ"},
        {"country": "ZZ"},
        {"subdivision": "RJ"},
        {"working_days": "8"},
        {"travel": "osrm"},
    ],
)
def test_a_region_names_its_wrong_field(db, wrong):
    with pytest.raises(ValidationError) as error:
        Region(name="R", slug="r", **wrong).full_clean()
    assert list(error.value.message_dict) == list(wrong)
