"""Small worlds whose figures can be worked out by hand.

Positions lie on one meridian, a "step" apart, and the region's speed makes a step take ten minutes.
"""

import math
import os
import zlib
from datetime import UTC, date, datetime, time, timedelta
from io import BytesIO
from uuid import uuid4
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.utils import timezone
from PIL import Image

from dispatch.models import CheckItem, Fault, Plan, Region, Routine, Run, Snapshot, Stop
from dispatch.models.packing import values_in
from dispatch.models.snapshot import Matrix
from dispatch.operations.demo import morning_zone
from dispatch.operations.runner import execute
from dispatch.planning import wording
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.review import Review
from dispatch.planning.runs import request_plan
from dispatch.planning.versions import publish, store_plan
from dispatch.travel.straight import EARTH_RADIUS
from dispatch.work.photos import picture_of
from dispatch.work.presses import Press, RoadPress
from dispatch.work.road import record_road_tap
from dispatch.work.routines import save_routine
from dispatch.work.taps import record_tap

TUESDAY = date(2026, 12, 15)
RIO = ZoneInfo("America/Sao_Paulo")
STEP = math.degrees(5000 / EARTH_RADIUS)
ORDERS = {"Van 1": ["A", "B", "C"], "Van 2": ["D", "E"]}
# Seconds to wait for what must happen. Only a failing test ever waits that long.
PATIENCE = int(os.environ.get("TEST_PATIENCE", 300))
PASSWORD = "correct horse"
NASTY = ["<img src=x onerror=alert(1)>", "{{ 7*7 }}", "${x} `\\`", "</script>\"'=1+1"]


def at(clock, day=TUESDAY, zone=RIO):
    return datetime.combine(day, time.fromisoformat(clock), zone).astimezone(UTC)


def local(moment):
    return f"{moment.astimezone(RIO) + timedelta(seconds=30):%H:%M}"


def place(steps):
    return {"latitude": -22.9 + steps * STEP, "longitude": -43.2}


def region(slug="rio", **fields):
    usual = {"time_zone": RIO.key, "currency": "BRL", "detour_factor": 1, "speed_kmh": 30, "prove_up_to": 0}
    return Region.objects.create(slug=slug, **{"name": slug.title(), "proof_seconds": 3600} | usual | fields)


def live_region(slug="rio", **fields):
    """For tests on the real clock: there it is always past seven on a working day."""
    return region(
        slug, time_zone=morning_zone(timezone.now()), working_days="1234567", **{"planning_time": time(23)} | fields
    )


def technician(region, name="Van 1", steps=0, **fields):
    return region.technicians.create(name=name, **place(steps) | fields)


def camera(region, code, steps=1, **fields):
    """It loses 1 a minute, unless it is given traffic or another loss."""
    loss = {} if "daily_traffic" in fields else {"loss_per_hour": 60}
    return region.cameras.create(code=code, **place(steps) | loss | fields)


def fault(camera, kind="Lens", **fields):
    fault_type, _ = camera.region.fault_types.get_or_create(name=kind)
    usual = {"reported_at": timezone.now() - timedelta(hours=1), "repair_minutes": 20}
    if fields.get("finished_at"):
        usual["outcome"] = Fault.Outcome.FIXED
    return Fault.objects.create(camera=camera, type=fault_type, **usual | fields)


def broken(region, code, steps=1, **fields):
    return fault(camera(region, code, steps), **fields)


def day(region, **shift):
    for name in ORDERS:
        technician(region, name, **shift)
    for code, steps in {"A": 1, "B": 2, "C": 3, "D": -1, "E": -2}.items():
        broken(region, code, steps)
    return region


def crowd(region, count):
    for number in range(count):
        fault(camera(region, f"X{number}", math.sin(number * number), longitude=-43.2 + 0.05 * math.cos(number * 7)))


def user(region, role, name=None):
    made = User.objects.create_user(name or f"{region.slug}-{role}", f"{name or role}@example.com", PASSWORD)
    made.memberships.create(region=region, role=role)
    if role == "technician":
        region.technicians.filter(pk__in=region.technicians.filter(user=None)[:1]).update(user=made)
    return made


def snapshot(region, date=None):
    return snapshot_of(Facts(region), date or region.today())


def draft(region, orders, source=Plan.Source.OPTIMIZED):
    return store_plan(snapshot(region), orders, source, Plan.Why.REQUESTED)


def as_first_released(snapshot):
    """Stores it again as 1.0.0 did: with its JSON in the columns, and its matrix whole."""
    values = {name: getattr(snapshot, name) for name in values_in(snapshot.text)}
    Matrix.objects.filter(pk=snapshot.pk).update(reused=None, ticks=zlib.compress(snapshot.ticks.tobytes()))
    Snapshot.objects.filter(pk=snapshot.pk).update(packed=None, base=None, depth=0, **values)


def published(region, orders):
    return publish(draft(region, orders), 1, None)


def work():
    """Does what a worker would."""
    while waiting := Run.objects.filter(state=Run.State.QUEUED).last():
        execute(waiting.pk)


def planned(region, kind=Run.Kind.OPTIMIZE, date=None, **options):
    run = request_plan(region, date or region.today(), kind, None, {"time_limit": 0.05} | options)
    work()
    run.refresh_from_db()
    assert run.state == Run.State.DONE, run.error
    return Plan.objects.get(pk=run.plan_id)


def stop(plan, code):
    return Stop.objects.get(route__plan=plan, job=code)


def tap(plan, code, kind, clock=None, **details):
    return record_tap(stop(plan, code), Press(details.pop("key", uuid4()), kind, clock and at(clock), **details), None)


def road_tap(technician, kind, clock=None, **details):
    return record_road_tap(
        technician, RoadPress(details.pop("key", uuid4()), kind, clock and at(clock), **details), None
    )


def image(size=(40, 30), file_format="JPEG", **options):
    """Red, with a blue top left corner."""
    picture, file = Image.new("RGB", size, "red"), BytesIO()
    picture.paste("blue", (0, 0, size[0] // 2, size[1] // 2))
    picture.save(file, file_format, **options)
    file.name = f"photo.{file_format.lower()}"
    file.seek(0)
    return file


def photo(plan, code, key=None):
    """Gives its tap."""
    key = key or uuid4()
    return record_tap(stop(plan, code), Press(key, "photo"), None, picture_of(image())).taps.get(key=key)


def states(plan):
    """How each stop of the plan stands, by job."""
    return {entry.stop.job: entry.state for own in Review.of(plan).progress.values() for entry in own}


def changes(plan):
    return wording.changes(Review.of(plan).changes)


def skilled(technician, *names):
    for name in names:
        technician.skills.create(skill=technician.region.skills.get_or_create(name=name)[0])
    return technician


def needing(region, kind, skill):
    """A fault type that takes a skill."""
    fault_type = region.fault_types.get_or_create(name=kind)[0]
    fault_type.skills.create(skill=region.skills.get_or_create(name=skill)[0])
    return kind


def routine(region, name="Inspection", cameras=None, checklist=None, **fields):
    """Twenty minutes every quarter, first due in ten days. `checklist` gives each item's type of fault, or None."""
    usual = {"first_due": region.today() + timedelta(10), "everywhere": cameras is None}
    types = {kind: region.fault_types.get_or_create(name=kind)[0] for kind in filter(None, (checklist or {}).values())}
    items = [CheckItem(text=text, fault_type=types.get(kind)) for text, kind in (checklist or {}).items()]
    made = Routine(region=region, name=name, **usual | fields)
    save_routine(made, region.cameras.filter(code__in=cameras or ()), checklist=items)
    return made


def replanned(region, date=None):
    """Replanned and published."""
    draft = planned(region, Run.Kind.REPLAN, date)
    current = region.plans.filter(date=draft.date, state=Plan.State.PUBLISHED).first()
    return publish(draft, draft.revision, current and current.version)


def finishes(plan):
    return {stop.job: local(stop.finish) for stop in Stop.objects.filter(route__plan=plan)}
