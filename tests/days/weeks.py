"""A company that lives through random weeks, by the same actions that the pages and the API call."""

import random
from contextlib import suppress
from datetime import time, timedelta
from uuid import uuid4

from django.utils import timezone

from dispatch.errors import Refused
from dispatch.models import HoldReason, Priority, Run, Stop, Tap
from dispatch.planning.review import Review
from dispatch.planning.situation import current_day
from dispatch.planning.versions import edit_plan, publish
from dispatch.travel import rush_hours
from dispatch.work import faults
from dispatch.work.cameras import save_camera
from dispatch.work.certificates import enter_certificate
from dispatch.work.completions import put_off
from dispatch.work.doubts import confirm
from dispatch.work.presses import Press
from dispatch.work.progress import published
from dispatch.work.taps import record_tap
from dispatch.work.technicians import set_day_off
from tests import make

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
SHIFTS = [(8, 17), (8, 17), (6, 12), (13, 22), (22, 6)]
TYPES = {"Lens": (None, 20), "Power": ("electrical", 45), "Flash": ("optics", 30), "Pole": (None, 400)}
# How often each thing happens, against the others.
ACTIONS = {
    "report": 10, "repeat": 3, "recover": 3, "reopen": 1, "hold": 2, "absence": 2, "amend": 3, "edit_register": 2,
    "work": 30, "wrong_tap": 4, "undo": 3, "deliver": 5, "answer": 2, "replan": 8, "draft": 3, "publish_draft": 3,
    "excuse": 1, "postpone": 1, "certify": 1,
}  # fmt: skip


class Company:
    def __init__(self, seed, traveller):
        self.draw, self.traveller = random.Random(seed), traveller
        draw = self.draw
        contract = {"repair_deadline_hours": 24, "late_penalty_per_hour": 30} if draw.random() < 0.5 else {}
        self.region = make.region(
            working_days=draw.choice(["12345", "1234567"]), priority_ages_hours=draw.choice([None, 48]), **contract
        )
        for name, (skill, minutes) in TYPES.items():
            self.region.fault_types.create(name=name, repair_minutes=minutes)
            if skill:
                make.needing(self.region, name, skill)
        self.vans = [self._hire(f"Van {number}") for number in range(draw.randint(1, 4))]
        self.cameras = [
            make.camera(self.region, f"C{number}", draw.uniform(-6, 6), loss_per_hour=draw.choice([0, 6, 60, 600]))
            for number in range(draw.choice([4, 10, 25]))
        ]
        if seed % 2:
            self._sign_contract()
        if seed % 3 == 1:
            self._count_hours()
        if seed % 4 in (1, 2):
            self._plan_work()
        self.outbox, self.drafts = [], []  # taps that wait for signal, and plans that wait for a dispatcher
        self.fresh = None  # the plan that the latest action published, if it was made that moment

    def _sign_contract(self):
        draw, self.region.fee_per_lane_month = self.draw, 3000
        self.region.save()
        for camera in self.cameras:
            vars(camera).update(loss_per_hour=None, lanes=draw.randint(1, 4), daily_fines=draw.choice([None, 2, 300]))
            camera.save()
        for kind in self.region.fault_types.all():
            kind.lanes_down, kind.repair_deadline_hours = draw.choice([0, 1, 2, 99]), draw.choice([None, 6])
            kind.deadline_in_working_hours = draw.random() < 0.5
            kind.save()

    def _count_hours(self):
        rush_hours.assume(self.region)
        for van in self.vans:
            van.drive_cost_per_hour, van.overtime_cost_per_hour = self.draw.choice([0, 30]), self.draw.choice([0, 90])
            van.overtime_minutes = self.draw.choice([0, 60, 180])
            van.save()

    def _plan_work(self):
        for name, every_days in (("Inspection", 8), ("Cleaning", 2)):
            first_due = self.region.today() + DAY
            make.routine(self.region, name, checklist={"Glass": "Lens"}, every_days=every_days, first_due=first_due)
        flash = self.region.fault_types.get(name="Flash")
        flash.needs_verification = self.region.lapsed_is_down = True
        self.cameras[0].verified_until = self.region.today()
        for each in (flash, self.region, self.cameras[0]):
            each.save()

    def _hire(self, name):
        start, end = self.draw.choice(SHIFTS)
        rest = {"break_earliest": time((start + 3) % 24), "break_latest": time((start + 5) % 24)}
        van = make.technician(
            self.region, name, self.draw.uniform(-2, 2), shift_start=time(start), shift_end=time(end), **rest,
            break_minutes=self.draw.choice([0, 45]), working_days=self.draw.choice(["", "", "1357", "2456"]),
            returns=self.draw.random() < 0.7,
        )  # fmt: skip
        return make.skilled(van, *self.draw.sample(["electrical", "optics"], self.draw.randint(0, 2)))

    def wait(self, span):
        self.traveller.move_to(timezone.now() + span)

    def act(self):
        """Does one thing, and returns its name. A refusal is an answer like any other."""
        (name,) = self.draw.choices(list(ACTIONS), list(ACTIONS.values()))
        self.fresh = None
        with suppress(Refused, Nothing):
            getattr(self, name)()
        return name

    def any(self, things):
        if not (things := list(things)):
            raise Nothing
        return self.draw.choice(things)

    def open_fault(self):
        return self.any(self.region.faults.open().breakdowns().order_by("pk"))

    def reviews(self):
        """Of the plans that can be on a phone now."""
        days = (self.region.today() - DAY, self.region.today())
        return [Review.of(plan) for day in days if (plan := published(self.region, day))]

    def report(self):
        for _ in range(self.draw.choice([1, 1, 2, 6])):
            camera = self.any(self.cameras)
            camera.refresh_from_db()
            minutes = self.draw.choice([None] * 8 + [0, 15, 300, 900])
            faults.report_fault(camera, self.any([*TYPES, "Lens", "Lens"]), repair_minutes=minutes)

    def repeat(self):
        fault = self.open_fault()
        faults.report_fault(fault.camera, fault.type.name)

    def recover(self):
        for fault in self.open_fault().camera.faults.open()[: self.draw.choice([1, 99])]:
            faults.close_fault(fault, "recovered")

    def reopen(self):
        faults.reopen_fault(self.any(self.region.faults.exclude(finished_at=None)[:5]))

    def hold(self):
        until = self.region.today() + self.draw.randint(1, 9) * DAY
        faults.hold_fault(self.open_fault(), self.draw.choice([until, until, None]), HoldReason.POWER)

    def absence(self):
        day = self.region.today() + self.draw.choice([-1, 0, 0, 0, 1]) * DAY
        set_day_off(self.any(self.vans), day, off=self.draw.random() < 0.5)

    def amend(self):
        fault, draw = self.open_fault(), self.draw
        able = [van for van in self.vans if self.has_skill(van, fault)]
        if able and draw.random() < 0.25:
            faults.pin_fault(fault, draw.choice([*able, None]))
            return
        changes = {
            "priority": draw.choice(Priority.values),
            "deadline": timezone.now() + draw.randint(-60, 2000) * MINUTE,
            "repair_minutes": draw.choice([10, 90, 700]),
            "lanes_down": draw.choice([0, 1, 99]),
        }
        faults.amend_fault(fault, **dict([draw.choice(list(changes.items()))]))

    def excuse(self):
        fault = self.open_fault()
        ends = self.draw.choice([None, timezone.now() + DAY])
        self.region.excuses.create(camera=fault.camera, begins_at=fault.reported_at, ends_at=ends, reason="Works")

    def postpone(self):
        put_off(self.any(self.region.routines.all()), self.any(self.cameras), self.region.today() + DAY, None)

    def certify(self):
        fault = self.any(self.region.faults.open().exclude(type__unverified=""))
        enter_certificate(fault.camera, self.region.today() + self.draw.choice([0, 300]) * DAY)

    def edit_register(self):
        camera, van, choice = self.any(self.cameras), self.any(self.vans), self.draw.random()
        if choice < 0.3:
            van.shift_end = time((van.shift_start.hour + self.draw.randint(6, 10)) % 24)
            van.save()
            return
        if choice < 0.7:
            vars(camera).update(make.place(self.draw.uniform(-6, 6)))
        else:
            camera.active = not camera.active
        save_camera(camera)

    def work(self):
        """Someone does the next thing on their phone, now and then without tapping for it."""
        review = self.any(review for review in self.reviews() if review.span.live)
        entry = self.any(next((e for e in own if not e.over), None) for own in review.progress.values()) or self.any([])
        ending = "failed" if entry.stop.minutes_left or self.draw.random() < 0.15 else "fixed"
        kind = {"pending": "on_way", "on_way": "started"}.get(entry.state, ending)
        kind = ending if self.draw.random() < 0.3 else kind
        reason = self.any(["time", "time", "access", "parts"]) if kind == "failed" else ""
        self.tap(entry.stop, kind, reason=reason, failed_items=self.any([[], [], ["Glass"]]))

    def wrong_tap(self):
        stops = Stop.objects.filter(route__plan__published_at__isnull=False).order_by("-pk")[:25]
        self.tap(self.any(stops), self.any(["on_way", "started", "fixed", "failed"]))

    def undo(self):
        tap = self.any(Tap.objects.exclude(kind="undo").order_by("-pk")[:4])
        self.tap(tap.visit.stop, "undo", undoes=self.draw.choice([tap.key, None]))

    def tap(self, stop, kind, **details):
        self.outbox.append((stop.pk, Press(uuid4(), kind, timezone.now(), **details)))
        if self.draw.random() < 0.8:
            self._send(self.outbox.pop())

    def deliver(self):
        self.draw.shuffle(self.outbox)
        while self.outbox:
            self._send(self.outbox.pop())

    def _send(self, waiting):
        for _ in range(self.draw.choice([1, 1, 2])):
            with suppress(Refused):
                record_tap(Stop.objects.get(pk=waiting[0]), waiting[1], None)

    def answer(self):
        confirm(self.any(v for review in self.reviews() for v in review.unconfirmed), self.draw.random() < 0.5, None)

    def plan(self, day, kind=Run.Kind.OPTIMIZE, prove=False):
        """Made and published in one moment, which nothing can stand in the way of."""
        draft, current = make.planned(self.region, kind, day, prove=prove), published(self.region, day)
        try:
            self.fresh = publish(draft, draft.revision, current and current.version)
        except Refused as refusal:
            raise AssertionError(f"a plan that was made this moment was refused: {refusal}") from refusal
        return self.fresh

    def replan(self):
        day = self.draw.choice([current_day(self.region), self.region.today()])
        small = len({fault.repair for fault in self.region.faults.open()}) <= 10
        self.plan(day, self.draw.choice([Run.Kind.REPLAN, Run.Kind.OPTIMIZE]), prove=small)

    def draft(self):
        """The optimizer's, or a stop dragged by hand."""
        plan = self.any(self.reviews()).plan
        if self.draw.random() < 0.5:
            self.drafts.append((make.planned(self.region, Run.Kind.REPLAN, plan.date), plan.version))
            return
        job = self.any(plan.snapshot.job_info)
        orders = {name: [other for other in jobs if other != job] for name, jobs in plan.orders.items()}
        self.any(orders.values()).append(job)
        self.drafts.append((edit_plan(plan, plan.revision, orders, None), plan.version))

    def publish_draft(self):
        self.drafts.remove(chosen := self.any(self.drafts[-3:]))
        publish(chosen[0], chosen[0].revision, chosen[1])

    def has_skill(self, van, fault):
        skill = TYPES[fault.type.name][0]
        return skill is None or van.skills.filter(skill__name=skill).exists()

    def work_dutifully(self, plan):
        """Every stop is made as it was planned. Returns when the last one ends."""
        stops = sorted(Stop.objects.filter(route__plan=plan), key=lambda stop: stop.finish)
        for stop in stops:
            self.traveller.move_to(max(stop.finish, timezone.now()))
            ending = {"kind": "failed", "reason": "time"} if stop.minutes_left else {"kind": "fixed"}
            record_tap(stop, Press(uuid4(), "started", stop.start), None)
            record_tap(stop, Press(uuid4(), at=stop.finish, **ending), None)


class Nothing(Exception):
    """There is nothing to do this to."""
