"""Fills an empty database with an invented company in Rio: four weeks of history, and a day about to start."""

import random
import secrets
from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from dispatch.exchange.importers import import_file
from dispatch.exchange.uploads import receive
from dispatch.models import Fault, Plan, Region, Role, Run, Stop, TrafficWeight, Upload, Visit
from dispatch.models.fields import ALL_LANES
from dispatch.money.calendar import DAY, MINUTE
from dispatch.operations.demo_campaign import add_campaign
from dispatch.operations.demo_remarks import record_remarks
from dispatch.operations.demo_routines import add_routines, add_verifications
from dispatch.planning.compose import snapshot_of
from dispatch.planning.facts import Facts
from dispatch.planning.pricing import price
from dispatch.planning.rules import Rule, plan_by_rule
from dispatch.planning.runs import request_proof
from dispatch.planning.search import best_routes
from dispatch.planning.versions import publish, store_plan
from dispatch.travel import rush_hours
from dispatch.work.technicians import set_hours

MORNING = 7  # the demo's clock shows this hour when it starts; shifts begin at 08:00
HISTORY_DAYS = 28
FAULTS_TODAY, TODAYS_SEED = 22, 6  # an ordinary day, whose repairs leave time for planned work
FAILING = 0.04  # of visits, after which the camera waits for another
FAULTS_BY_WEEKDAY = (8, 27, 22, 17, 15, 19, 8)  # found that morning
# Name, default minutes, how common, the skill that it needs, and the lanes that it stops.
FAULT_TYPES = (
    ("No communication", 20, 30, None, ALL_LANES),
    ("Power supply", 35, 25, "electrical", ALL_LANES),
    ("Dirty lens", 15, 20, None, ALL_LANES),
    ("Flash failure", 25, 15, "optics", ALL_LANES),
    ("Loop sensor", 50, 10, None, 1),
    ("Graffiti", 15, 3, None, 0),
)
# Each hour's share of a day's traffic, and each kind of day's share of a weekday's.
HOURLY = (10, 6, 4, 4, 7, 18, 45, 68, 70, 58, 53, 53, 55, 55, 56, 60, 67, 74, 71, 56, 42, 31, 23, 14)
BY_DAY_KIND = (1.0, 0.8, 0.6)


@transaction.atomic
def seed() -> str:
    """Returns the password of the demo's users."""
    region = _region()
    password = secrets.token_urlsafe(9)
    dispatcher, technician = _users(region, password)
    story = _Story(region, dispatcher)
    for back in range(HISTORY_DAYS, 0, -1):
        story.work(region.today() - back * DAY)
    story.excuse_power_cuts()
    add_routines(region, random.Random(1))
    add_verifications(region, random.Random(1))
    story.begin(region.today())
    add_campaign(region, dispatcher)
    tickets = settings.FIXTURES_DIR / "invented_tickets.csv"  # left at its preview, with a status to explain
    receive(region, Upload.Kind.FAULTS, tickets.name, tickets.read_bytes(), dispatcher)
    region.technicians.filter(name="Van 1").update(user=technician)
    return password


def morning_zone(now: datetime) -> str:
    """The time zone in which it is now early morning, so that a whole working day lies ahead at any hour."""
    ahead = (MORNING - now.hour + 12) % 24 - 12
    return f"Etc/GMT{-ahead:+d}"  # these names have the sign the other way round


def _region() -> Region:
    region = Region.objects.create(
        name="Rio de Janeiro (demo)",
        slug="rio-demo",
        time_zone=morning_zone(timezone.now()),
        currency="BRL",
        invented=True,
        autopilot=True,
        working_days="1234567",
        fine_value=130.16,
        company_share=0.2,
        fee_per_lane_month=4200,
        penalty_per_hour=5,
        repair_deadline_hours=24,
        late_penalty_per_hour=20,
    )
    for kind in (Upload.Kind.CAMERAS, Upload.Kind.TECHNICIANS):
        file = settings.FIXTURES_DIR / f"invented_{kind}.csv"
        import_file(region, kind, file.read_bytes(), name=file.name)
    region.technicians.update(drive_cost_per_hour=24, overtime_minutes=60, overtime_cost_per_hour=90)
    rush_hours.assume(region)
    for name, minutes, _share, skill, lanes in FAULT_TYPES:
        fault_type = region.fault_types.create(name=name, repair_minutes=minutes, lanes_down=lanes)
        if skill:
            fault_type.skills.create(skill=region.skills.get(name=skill))
    region.fault_types.filter(lanes_down=0).update(repair_deadline_hours=45, deadline_in_working_hours=True)
    region.fault_types.filter(name="Graffiti").update(asks_photo=True)
    TrafficWeight.objects.bulk_create(
        TrafficWeight(camera_id=camera, day_kind=kind, hour=hour, vehicles=round(daily * scale * share / sum(HOURLY)))
        for camera, daily in region.cameras.values_list("pk", "daily_traffic")
        for kind, scale in enumerate(BY_DAY_KIND)
        for hour, share in enumerate(HOURLY)
        if daily
    )
    return region


def _users(region: Region, password: str) -> tuple[User, User]:
    dispatcher = User.objects.create_superuser("demo", password=password)
    technician = User.objects.create(username="van1", password=dispatcher.password)
    technician.memberships.create(region=region, role=Role.TECHNICIAN)
    return dispatcher, technician


class _Story:
    def __init__(self, region: Region, dispatcher: User) -> None:
        self.region, self.dispatcher, self.draw = region, dispatcher, random.Random(2014)
        self.facts = Facts(region)
        self.cameras, self.types = list(region.cameras.all()), {kind.name: kind for kind in region.fault_types.all()}
        self.frailty = [self.draw.lognormvariate(0, 0.6) for _ in self.cameras]

    def work(self, day: date) -> None:
        """A past day: its morning plan is followed, with repair times that stray from the estimates."""
        count = FAULTS_BY_WEEKDAY[day.weekday()] + self.draw.randint(-3, 3)
        self._break_cameras(count, until=self.facts.calendar.at(day, time(8)))
        plan = self._plan(day, with_manual=day.weekday() < 5)
        usual = {job: self.types[info.types[0]].repair_minutes for job, info in plan.snapshot.job_info.items()}
        actual = {job: round(minutes * self.draw.lognormvariate(-0.05, 0.35), 1) for job, minutes in usual.items()}
        stops = {stop.job: stop for stop in Stop.objects.filter(route__plan=plan).select_related("route")}
        faults, at, visits = self.region.faults.open().in_bulk(), plan.snapshot.moment, []
        for schedule in price(plan.snapshot, plan.orders, repair_minutes=actual).evaluation.schedules:
            for done in schedule.stops:
                stop = stops[str(done.job)]
                times = {"began_at": at(done.departure), "started_at": at(done.start), "finished_at": at(done.finish)}
                where = {"stop": stop, "camera_id": stop.camera_id, "technician_id": stop.route.technician_id}
                state = Visit.State.FAILED if self.draw.random() < FAILING else Visit.State.FIXED
                visits.append(Visit(region=self.region, date=day, state=state, **where, **times))
                for fault in (faults[pk] for pk in stop.faults if state == Visit.State.FIXED):
                    fault.finished_at, fault.outcome = at(done.finish), Fault.Outcome.FIXED
                    fault.actual_minutes = actual[stop.job]
        Visit.objects.bulk_create(visits)
        record_remarks(visits, {kind.pk: name for name, kind in self.types.items()})
        Fault.objects.bulk_update(faults.values(), ["finished_at", "outcome", "actual_minutes"])

    def excuse_power_cuts(self) -> None:
        for fault in self.region.faults.filter(type__name="Power supply").exclude(finished_at=None)[::10]:
            times = {"begins_at": fault.reported_at, "ends_at": fault.finished_at}
            self.region.excuses.create(camera=fault.camera, reason="Power cut (invented)", **times)

    def begin(self, today: date) -> None:
        self.draw = random.Random(TODAYS_SEED)  # the past has drawn more or less, by its days of the week
        self._break_cameras(FAULTS_TODAY, until=timezone.now())
        set_hours(self.facts.roster.technicians[-1], today, end=time(15))
        flapping = self.region.faults.open().earliest("reported_at")  # its three alarms are one repair
        for minutes in (20, 45):
            alarm = {"reported_at": flapping.reported_at + minutes * MINUTE, "description": "Invented."}
            Fault.objects.create(camera=flapping.camera, type=flapping.type, **alarm)
        request_proof(self._plan(today, with_manual=True), None)

    def _break_cameras(self, count: int, until: datetime) -> None:
        broken = set(self.region.faults.open().values_list("camera", flat=True))
        while len(broken) < count:
            (camera,) = self.draw.choices(self.cameras, self.frailty)
            ((name, *_),) = self.draw.choices(FAULT_TYPES, [share for _name, _minutes, share, *_ in FAULT_TYPES])
            if camera.pk not in broken:
                broken.add(camera.pk)
                reported = until.replace(second=0, microsecond=0) - self.draw.randrange(5, 23 * 60) * MINUTE
                Fault.objects.create(
                    camera=camera, type=self.types[name], reported_at=reported, description="Invented."
                )

    def _plan(self, day: date, with_manual: bool) -> Plan:
        facts = Facts(self.region)
        snapshot = snapshot_of(facts, day)
        made = {"created_at": facts.calendar.at(day, self.region.planning_time)}
        routes = best_routes(snapshot, iterations=1500, threads=1)
        plan = publish(store_plan(snapshot, routes, Plan.Source.OPTIMIZED, Plan.Why.MORNING, **made), 1, None)
        Plan.objects.filter(pk=plan.pk).update(published_at=plan.created_at)
        done = {"state": Run.State.DONE, "finished_at": plan.created_at + timedelta(seconds=1), "progress": 1}
        self.region.runs.create(date=day, kind=Run.Kind.OPTIMIZE, scheduled=True, plan=plan, **made, **done)
        if with_manual:  # invented like all the rest: this dispatcher goes by habit
            orders = plan_by_rule(snapshot, self.draw.choice([Rule.NEAREST, Rule.OLDEST]))
            manual = {"compared": True, "note": "Invented.", **made}
            store_plan(snapshot, orders, Plan.Source.MANUAL, Plan.Why.COMPARISON, self.dispatcher, **manual)
        return plan
