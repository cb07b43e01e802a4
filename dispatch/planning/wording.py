"""The optimizer's and the planner's findings, in the reader's language."""

from collections.abc import Mapping, Sequence
from datetime import date
from math import ceil
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from dispatch import display
from dispatch.models import Plan, Region, Snapshot
from dispatch.planning.drift import Change
from dispatch.planning.keeping import BEYOND
from dispatch.planning.pricing import BY_HAND
from dispatch.planning.proposal import Move
from optimizer.evaluate import CrewCosts, Rule
from optimizer.reasons import Cause

MOST_MOVES = 6  # in one message
WIDEST_GAP = 0.25
REASONS = {
    Cause.NO_CREW: gettext_noop("Nobody is on duty, or every shift is over."),
    Cause.PIN: gettext_noop("Pinned to %(technician)s, who is not on duty."),
    Cause.SKILL: gettext_noop("Nobody on duty has this skill: %(skills)s."),
    Cause.NO_ROAD: gettext_noop("No road leads there and back. Check the camera's position."),
    Cause.DEADLINE: gettext_noop("Nobody can finish it by its hard deadline. After that it is planned as overdue."),
    Cause.SHIFT: gettext_noop("Too far or too long for any shift, even as the only stop."),
    Cause.NO_ROOM: gettext_noop("Does not fit today: other repairs save more."),
    BY_HAND: gettext_noop("Not given to anyone."),
}
CHANGES = {
    "new": gettext_noop("New fault at %(name)s"),
    "lasting": gettext_noop("%(name)s has not recovered by itself"),
    "returned": gettext_noop("%(name)s is back in the pool"),
    "moot": gettext_noop("%(name)s needs no visit now"),
    "taken": gettext_noop("Someone is already seeing to %(name)s"),
    "changed": gettext_noop("%(name)s has changed (%(what)s)"),
    "absent": gettext_noop("%(name)s is off duty"),
    "joined": gettext_noop("%(name)s is available"),
    "behind": gettext_noop("%(name)s is %(minutes)s min behind"),
    "ahead": gettext_noop("%(name)s is free %(minutes)s min early"),
    "order": gettext_noop("%(name)s is working in another order"),
    "travel": gettext_noop("Travel times have changed"),
}
FIELDS = {
    "code name": gettext_noop("name"),
    "position base end_position": gettext_noop("position"),
    "reported_at": gettext_noop("time of the report"),
    "due": gettext_noop("repair deadline"),
    "faults": gettext_noop("one fault fewer"),
    "minutes": gettext_noop("repair time"),
    "demands": gettext_noop("pin or skill"),
    "skills": gettext_noop("skills"),
    "deadline overdue": gettext_noop("hard deadline"),
    "priority multiplier": gettext_noop("priority"),
    "loss stops late_rate": gettext_noop("loss"),
    "blocked": gettext_noop("another fault's hold"),
    "resumes": gettext_noop("next day on which it could be done"),
    "start end": gettext_noop("shift"),
    "break_window break_minutes": gettext_noop("break"),
    "overtime_minutes overtime_cost": gettext_noop("overtime"),
    "drive_cost call_out_cost": gettext_noop("costs"),
}
FIELD_WORDS = {name: word for names, word in FIELDS.items() for name in names.split()}


def reasons_left_out(plan: Plan) -> dict[str, str]:
    jobs = {job["id"]: job for job in plan.snapshot.jobs}
    return {entry["job"]: _reason(plan.snapshot, jobs[entry["job"]], entry) for entry in plan.left_out}


def _reason(snapshot: Snapshot, job: dict[str, Any], entry: dict[str, Any]) -> str:
    cause = entry["cause"]
    details = {"skills": skills(job.get("skills", {})), "technician": job.get("crew")}
    if cause == Cause.PIN and job["crew"] in snapshot.crew_info:
        return _("Pinned to %(technician)s, who lacks the skill: %(skills)s.") % details
    info = snapshot.job_info[job["id"]]
    if cause == Cause.SHIFT and info.fits_a_shift:
        return _("Too little of the day is left for it, even as the only stop.")
    if cause == Cause.NO_ROOM and info.kept_for not in ("", BEYOND):
        return _("The week loses least if it waits, until about %s.") % display.day(date.fromisoformat(info.kept_for))
    if cause == Cause.NO_ROOM and entry.get("extra_pay"):
        return _("It would take overtime or a call-out, which would cost more than it saves today.")
    if cause == Cause.NO_ROOM and not info.share:
        return _("The camera would stay down for another fault, and the day has no time to spare.")
    return _(REASONS[cause]) % details


def skills(levels: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {level}" for name, level in levels.items())


def crew_costs(*plans: CrewCosts) -> list[tuple[Any, ...]]:
    """A name and each plan's amount, for each cost that is paid at all."""
    names = _("Driving"), _("Call-outs"), _("Overtime")
    return [line for line in zip(names, *plans, strict=True) if any(line[1:])]


def violation(broken: dict[str, Any]) -> str:
    messages = {
        Rule.PIN: _("Pinned to someone else"),
        Rule.SKILL: _("Lacks the skill for this repair"),
        Rule.ROAD: _("No road from the stop before"),
        Rule.DEADLINE: _("%(minutes)s min past its hard deadline"),
        Rule.SHIFT: _("%(minutes)s min past the end of the shift"),
        Rule.ROAD_HOME: _("No road back to base"),
    }
    if broken.get("overtime"):
        messages[Rule.SHIFT] = _("%(minutes)s min past the overtime allowed")
    return messages[Rule(broken["rule"])] % {"minutes": ceil(broken["minutes"])}


def proof(plan: Plan, out_of_date: bool = False) -> str:
    if plan.gap is None or not _says_something(plan):
        return ""
    if out_of_date:
        return _("The proof is out of date: the day has changed")
    if plan.gap == 0:
        return _("Proven best possible")
    return _("At most %s above the best possible") % display.percent(ceil(plan.gap * 1000) / 1000)


def scope(plan: Plan) -> list[str]:
    """What the plan's figure and its proof do not cover."""
    notes = []
    if plan.snapshot.keeps_for_later:
        notes.append(_("The week's plan chose today's repairs: only their routes can be proven"))
    if plan.with_tasks:
        cost = display.money(plan.task_cost, plan.snapshot.currency)
        notes.append(_("Planned work adds %s, outside any proof") % cost)
    return notes


def _says_something(plan: Plan) -> bool:
    """A wide gap is news only if another plan shows that the bound is good."""
    if (plan.gap or 0) > WIDEST_GAP:
        plan = plan.snapshot.plans.filter(feasible=True).earliest("objective")
    return plan.objective <= (plan.snapshot.lower_bound or 0) + WIDEST_GAP / (1 + WIDEST_GAP) * plan.weighted_cost


def notices(snapshot: Snapshot) -> list[str]:
    messages = {
        "provider_failed": _("The travel-time service failed (%(detail)s). Legs marked ≈ are straight-line estimates."),
        "base_off_road": _("%(name)s starts or ends %(metres)s m from the nearest road, and got no stops."),
        "base_cut_off": _("No road leads from where %(name)s starts to any broken camera."),
        "camera_off_road": _("Camera %(name)s is %(metres)s m from the nearest road, and was set aside."),
        "overdue": _("Camera %(name)s is past its hard deadline, and is planned as overdue."),
    }
    return [
        messages[notice["kind"]] % (notice | {"metres": display.number(notice.get("metres", 0))})
        for notice in snapshot.notices
    ]


def travel_source(source: str) -> str:
    sources: dict[str, str] = {
        Region.Travel.STRAIGHT: _("Travel times are estimates: straight-line distance, a detour factor and a speed."),
        Region.Travel.OSRM: _("Travel times follow the roads, from OSRM."),
        Region.Travel.GOOGLE: _("Travel times follow the roads, from Google Maps."),
        Region.Travel.TABLE: _("Travel times are from the company's own table."),
    }
    return sources[source]


def rush_hours(snapshot: Snapshot) -> str:
    return _("Rush hours are assumed: a typical city's, not measured here.") if snapshot.congestion_assumed else ""


def changes(drifted: Sequence[Change]) -> list[str]:
    return list(dict.fromkeys(map(_change, drifted)))


def _change(drifted: Change) -> str:
    """A field that has no word here is noticed all the same."""
    words = dict.fromkeys(_(FIELD_WORDS[name]) if name in FIELD_WORDS else _("details") for name in drifted.fields)
    return _(CHANGES[drifted.kind]) % (vars(drifted) | {"what": ", ".join(words)})


def move(moved: Move) -> str:
    if not moved.was:
        return _("%(job)s is added for %(now)s") % vars(moved)
    if not moved.now:
        return _("%(job)s is taken from %(was)s and left out") % vars(moved)
    if moved.was == moved.now:
        return _("%(job)s moves within the route of %(now)s") % vars(moved)
    return _("%(job)s goes from %(was)s to %(now)s") % vars(moved)


def published_meanwhile(current: Plan, moves: Sequence[Move]) -> str:
    sentences = [_("Version %s was published in the meantime. Look at it before you replace it.") % current.version]
    if moves:
        more = f"; … ({len(moves)})" if len(moves) > MOST_MOVES else ""
        sentences.append(_("In it: %s.") % ("; ".join(map(move, moves[:MOST_MOVES])) + more))
    return " ".join(sentences)
