"""Advice on when shifts should start. Rosters are searched on some simulated weeks, and measured on others."""

from collections.abc import Callable, Collection, Iterator
from datetime import date, time
from math import sqrt
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from dispatch.errors import Refused
from dispatch.insight.shifts.search import Limits, Search
from dispatch.insight.shifts.trials import WEEKS, Lineup, Trials, weekly
from dispatch.insight.simulation import reporter
from dispatch.insight.simulation.world import World
from dispatch.models import Region, Run
from dispatch.planning.planner import Monitor, Store
from dispatch.work.next_roster import DAY_MINUTES, Hours, clock_at, minutes_of, never_planned, set_next_roster

EARLIEST, LATEST = "05:00", "22:00"
NOW, BEST, FEWER, OTHER, WEEKEND, ONE_MORE = "now", "best", "fewer", "other", "weekend", "one_more"
SPREAD = 2  # standard errors to either side, within which the mean gain lies about 19 times in 20


def advise(
    region: Region,
    seed: int = 1,
    rate: float | None = None,
    earliest: str = EARLIEST,
    latest: str = LATEST,
    fixed: Collection[int] = (),
    weekend: bool = False,
    one_more: bool = False,
    on_progress: Callable[[float], None] = lambda _fraction: None,
) -> dict[str, Any]:
    """`fixed` has the ids of those whose hours stay. `shifts` is the best with everyone's days, or else the present."""
    trials = Trials(World(region), seed, rate)
    opens, closes = (minutes_of(time.fromisoformat(clock)) for clock in (earliest, latest))
    staying = [index for index, person in enumerate(trials.people) if person.pk in fixed or person.call_out_cost]
    staying += [post.person for post in trials.now if not post.hours.days]
    limits = Limits(opens, closes if closes > opens else closes + DAY_MINUTES, staying)
    search = Search(trials, limits, seed, on_progress)
    lineups = {trials.now: NOW}
    for lineup, kind in _found(search, weekend, one_more):
        lineups.setdefault(lineup, kind)
    as_now = weekly(trials.outcomes(trials.now, trials.unseen))
    rosters = [_measured(trials, lineup, kind, as_now) for lineup, kind in lineups.items()]
    best = next((roster for roster in rosters if roster["kind"] == BEST and roster["gain"] > 0), rosters[0])
    forced = (post for post, start in zip(trials.now, search.start, strict=True) if post != start)
    too_long = (post for post in trials.now if post.hours.length > limits.latest - limits.earliest)
    return {
        "simulated": True,
        "shifts": best["shifts"],
        "loss": best["loss"],
        "loss_now": rosters[0]["loss"],
        "rosters": rosters,
        "too_long": [trials.people[post.person].name for post in too_long if post.person not in staying],
        "outside_limits": [trials.people[post.person].name for post in forced],  # now, and so moved in each roster
        "never_planned": never_planned(trials.world.roster),
        "seed": seed,
        "rate": trials.rate,  # None if replayed
        "weeks": WEEKS * len(trials.unseen),  # that it was measured on, and as many others searched on
        "rush_hours_assumed": trials.world.congestion_assumed,
        "currency": region.currency,
        "invented": region.invented,
    }


def run_advice(run: Run, monitor: Monitor) -> Store:
    run.findings = advise(run.region, **run.options, on_progress=reporter(monitor))
    return lambda: None


def apply_roster(run: Run, number: int, since: date) -> None:
    """`number` is its place among the run's rosters, from 0."""
    rosters = run.findings["rosters"] if run.kind == Run.Kind.SHIFTS and run.findings else []
    if not 0 <= number < len(rosters):
        raise Refused(_("There is no such roster. Search again."))
    if rosters[number]["kind"] == ONE_MORE:
        raise Refused(_("Add the new technician first, and then search again."))
    set_next_roster(run.region, hours_in(rosters[number]), since)


def hours_in(roster: dict[str, Any]) -> dict[int, Hours]:
    return {shift["id"]: _hours(shift) for shift in roster["shifts"]}


def _found(search: Search, weekend: bool, one_more: bool) -> Iterator[tuple[Lineup, str]]:
    """The best first, and then those that ask less of people."""
    share = 1 / (2 + weekend + one_more / 2)
    search.allow(share)
    ladder = [search.start, *search.ladder()]
    search.allow(share)
    best, *others = search.optima(ladder[-1])
    yield best, BEST
    moved = _moved(search.trials.now, best)
    steps = [each for each in ladder[1:] if _moved(search.trials.now, each) < moved]
    if steps:
        yield steps[len(steps) // 2], FEWER
        yield steps[0], FEWER
    if len(steps) < 2 and (other := next((each for each in others if _starts(each) != _starts(best)), None)):
        yield other, OTHER
    if weekend:
        search.allow(share)
        yield search.optima(best, with_days=True)[0], WEEKEND
    if one_more:
        search.allow(share / 2)
        yield search.with_one_more(best), ONE_MORE


def _moved(now: Lineup, lineup: Lineup) -> int:
    return sum(one != other for one, other in zip(now, lineup, strict=False))


def _starts(lineup: Lineup) -> list[int]:
    return sorted(post.hours.start for post in lineup)


def _measured(trials: Trials, lineup: Lineup, kind: str, as_now: Any) -> dict[str, Any]:
    outcomes = trials.outcomes(lineup, trials.unseen)
    gains, whole = as_now - weekly(outcomes), float(as_now.mean()) or 1.0
    by_hour = np.mean([outcome.by_hour for outcome in outcomes], axis=0) / WEEKS
    return {
        "kind": kind,
        "shifts": [_shift(trials, lineup, index) for index in range(len(lineup))],
        "moved": _moved(trials.now, lineup),
        "planning_time": f"{clock_at(trials.planning_minute(lineup)):%H:%M}",
        "loss": round(float(weekly(outcomes).mean()), 2),  # a week
        "gain": round(float(gains.mean()), 2),
        "share": round(float(gains.mean()) / whole, 4),
        "spread": round(SPREAD * float(gains.std(ddof=1)) / sqrt(len(gains)) / whole, 4),
        "by_hour": by_hour.round(2).reshape(7, 24).tolist(),
    }


def _shift(trials: Trials, lineup: Lineup, index: int) -> dict[str, Any]:
    post, is_new = lineup[index], index >= len(trials.people)
    person, (start, end) = trials.people[post.person], post.hours.clocks
    who = (
        {"technician": None, "id": None, "like": person.name}
        if is_new
        else {"technician": person.name, "id": person.pk}
    )
    return who | {"start": f"{start:%H:%M}", "end": f"{end:%H:%M}", "days": post.hours.days}


def _hours(shift: dict[str, Any]) -> Hours:
    start, end = (minutes_of(time.fromisoformat(shift[name])) for name in ("start", "end"))
    return Hours(start, (end - start) % DAY_MINUTES, shift["days"])
