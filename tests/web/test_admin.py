import pytest
from django.contrib import admin
from django.contrib.auth.models import User

from dispatch.models import Camera, Fault, FaultType, Region, Technician, TrafficWeight
from tests import make


@pytest.fixture(autouse=True)
def administrator(login):
    return login("administrator")


def inlines(*names):
    return {f"{name}-{count}_FORMS": 0 for name in names for count in ("TOTAL", "INITIAL")}


@pytest.mark.parametrize("model", [Region, Camera, TrafficWeight, FaultType, Fault, Technician])
def test_every_field_that_is_typed_in_has_help(model):
    typed = [
        field for field in model._meta.fields if field.editable and not field.is_relation and not field.primary_key
    ]
    assert model in admin.site._registry
    assert [field.name for field in typed if not field.help_text] == []


def test_a_wrong_camera_is_refused_at_its_field_and_another_region_is_not_offered(region, client):
    fields = {"region": make.region("other").pk, "code": "A", "latitude": 95, "longitude": 1, **inlines("traffic")}
    assert set(client.post("/admin/dispatch/camera/add/", fields).context["adminform"].form.errors) == {
        "region",
        "latitude",
    }


def test_a_faults_time_is_read_in_its_cameras_zone(region, client, administrator):
    tokyo = make.region("tokyo", time_zone="Asia/Tokyo")
    administrator.memberships.create(region=tokyo, role="administrator")
    fields = {
        "camera": make.camera(tokyo, "A").pk,
        "reported_at_0": "2026-12-15",
        "reported_at_1": "09:00",
        "priority": 1,
    }
    wrong = client.post("/admin/dispatch/fault/add/", fields | {"type": region.fault_types.create(name="X").pk})
    assert "another region" in wrong.text
    client.post("/admin/dispatch/fault/add/", fields | {"type": tokyo.fault_types.create(name="X").pk})
    assert f"{tokyo.faults.get().reported_at:%H:%M %Z}" == "00:00 UTC"


def test_working_days_are_ticked(region, client):
    times = {
        "shift_start": "08:00",
        "shift_end": "17:00",
        "break_minutes": 0,
        "break_earliest": "12:00",
        "break_latest": "13:00",
    }
    fields = {
        "region": region.pk,
        "name": "Van",
        "working_days": ["1", "6"],
        **make.place(0),
        **times,
        **inlines("skills", "absences"),
    }
    client.post("/admin/dispatch/technician/add/", fields)
    assert region.technicians.get().working_days == "16"


def test_deleting_a_camera_with_a_history_takes_it_out_of_service(plan, client):
    camera = plan.region.cameras.first()
    client.post(f"/admin/dispatch/camera/{camera.pk}/delete/", {"post": "yes"})
    assert (Camera.objects.get(pk=camera.pk).active, camera.faults.get().outcome) == (False, "removed")


def test_an_administrator_makes_logins_but_no_superusers(region, client):
    role = {"memberships-TOTAL_FORMS": 1, "memberships-0-region": region.pk, "memberships-0-role": "technician"}
    login = {"username": "van", "password1": make.PASSWORD, "password2": make.PASSWORD, "is_superuser": "on"}
    client.post("/admin/auth/user/add/", inlines("memberships") | role | login)
    made = User.objects.get(username="van")
    assert (made.is_superuser, made.check_password(make.PASSWORD), made.memberships.get().role) == (
        False,
        True,
        "technician",
    )
