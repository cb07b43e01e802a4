"""The demo's planned work and verifications. All of it is invented."""

import random
from datetime import time

from dispatch.models import Camera, Certificate, CheckItem, Completion, Region, Routine
from dispatch.money.calendar import DAY, Calendar
from dispatch.work.routines import save_routine
from dispatch.work.verification import a_year_from

INSPECTION = {  # each item, and the type of fault that it opens
    "The lens and its window are clean": "Dirty lens",
    "The flash fires": "Flash failure",
    "The cabinet is dry, and its terminals are tight": "Power supply",
    "The sign is clear to read": "Graffiti",
}
BUSIEST = 16  # cameras, whose lenses are cleaned in between
DAYS_LEFT = (6, 19)  # of the two verifications that are due


def add_routines(region: Region, draw: random.Random) -> None:
    cameras, types = list(region.cameras.order_by("code")), {kind.name: kind for kind in region.fault_types.all()}
    common = {"region": region, "first_due": region.today() - 60 * DAY}
    inspection = Routine(name="Inspection", every_days=30, minutes=25, **common)
    checklist = [CheckItem(text=text, fault_type=types[name]) for text, name in INSPECTION.items()]
    save_routine(inspection, skills={region.skills.get(name="electrical"): 1}, checklist=checklist)
    _add_past(inspection, cameras, draw)
    busiest = sorted(cameras, key=lambda camera: -(camera.daily_traffic or 0))[:BUSIEST]
    save_routine(
        cleaning := Routine(name="Lens cleaning", every_days=14, minutes=10, everywhere=False, **common), busiest
    )
    _add_past(cleaning, busiest, draw)


def add_verifications(region: Region, draw: random.Random) -> None:
    cameras, today, calendar = list(region.cameras.order_by("code")), region.today(), Calendar(region)
    draw.shuffle(cameras)
    ages = [*(364 - left for left in DAYS_LEFT), *(draw.randrange(1, 320) for _ in cameras)]
    certificates = []
    for camera, age in zip(cameras, ages, strict=False):
        camera.verified_until, at = a_year_from(today - age * DAY), calendar.at(today - age * DAY, time(10))
        dates = {"verified_at": at, "entered_at": at, "replaces": today - (age - draw.randint(0, 12)) * DAY}
        certificates.append(Certificate(camera=camera, valid_until=camera.verified_until, number="Invented", **dates))
    Camera.objects.bulk_update(cameras, ["verified_until"])
    Certificate.objects.bulk_create(certificates)


def _add_past(routine: Routine, cameras: list[Camera], draw: random.Random) -> None:
    """Each was done twice, and mostly in time."""
    done = []
    for camera in cameras:
        day = routine.region.today() - draw.randint(1, routine.every_days + 1) * DAY
        for _ in range(2):
            due = day + draw.randint(-1, routine.every_days // 4) * DAY
            done.append(Completion(routine=routine, camera=camera, date=day, due=due))
            day = due - routine.every_days * DAY
    Completion.objects.bulk_create(done)
