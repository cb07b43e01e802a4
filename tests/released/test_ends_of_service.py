from importlib import import_module

from django.apps import apps

from tests import make

migration = import_module("dispatch.migrations.0007_ends_of_service")


def test_a_camera_left_service_when_it_was_last_switched_off(region, clock):
    switched, _sound = make.camera(region, "A"), make.camera(region, "B")
    make.camera(region, "Never", active=False)
    for hour, active in ((7, False), (8, True), (9, False), (10, False)):
        clock(f"{hour:02}:00")
        switched.active = active
        switched.save()
    migration.fill(apps, None)
    assert [each.out_of_service_at for each in region.cameras.all()] == [make.at("09:00"), None, None]
