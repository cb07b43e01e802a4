"""The search's settings, chosen by the shape of the day. They were tuned on all the benchmark sets together."""

from typing import NamedTuple

from optimizer.compiled.day import Day

LONG_ROUTE = 30  # jobs per crew from which the order within a route matters more than the split between routes
SMALL_DAY = 80  # jobs up to which many short coolings, put together, beat a long one
BIG_DAY = 250  # jobs from which time runs out before a hot start has paid


class Manner(NamedTuple):
    most_removed: int  # in one round
    scattered: float  # the share of rounds that remove jobs anywhere, and not in strings around one
    kicked: float  # the share of rounds that open with a random move
    neighbours: int  # that local search tries to bring each job next to
    longest_shift: int  # the most stops that it moves along a route at once
    hopeless: float  # a plan this many temperatures short of being accepted gets no local search
    hot: float  # temperatures, as multiples of what an average job loses
    cold: float
    first_cooling: int  # rounds per job; small days do better with many short coolings
    leeway: float = 0.0  # the share of a shift by which it may be overrun, for a fine


SHORT_ROUTES = Manner(
    26, scattered=0.45, kicked=0.5, neighbours=6, longest_shift=0, hopeless=30.0, hot=1.5, cold=0.03, first_cooling=20
)
LONG_ROUTES = Manner(
    10, scattered=0.15, kicked=0.8, neighbours=5, longest_shift=3, hopeless=1e9, hot=2.5, cold=0.03, first_cooling=40
)
MANY_ROUTES = Manner(
    18, scattered=0.6, kicked=0.3, neighbours=6, longest_shift=0, hopeless=10.0, hot=0.5, cold=0.01, first_cooling=300
)
FULL_DAYS = Manner(
    15, scattered=0.2, kicked=0.3, neighbours=10, longest_shift=0, hopeless=2.5, hot=1.2, cold=0.07, first_cooling=10
)._replace(leeway=0.17)
BIG_FULL_DAYS = FULL_DAYS._replace(hopeless=5.0, hot=1.5, cold=0.06, first_cooling=600)
ONE_OF_MANY_DAYS = FULL_DAYS._replace(neighbours=14, hopeless=12.0, hot=1.8, cold=0.1, first_cooling=100, leeway=0.25)
POLISH = BIG_FULL_DAYS._replace(hopeless=1e9, hot=0.05, cold=0.005, leeway=0.0)
MANY_RULED_ROUTES = MANY_ROUTES._replace(most_removed=24, scattered=0.3, hot=1.0, cold=0.04)


def manner_for(day: Day) -> Manner:
    jobs = len(day.jobs)
    workday = float((day.crews.until - day.crews.leaves).max())
    overloaded = day.jobs.service.mean() * LONG_ROUTE > workday  # no route can be long, however many jobs wait
    if jobs >= LONG_ROUTE * len(day.crews) and not overloaded:
        return LONG_ROUTES
    if (day.crews.limit < day.horizon).any():
        return FULL_DAYS if jobs <= SMALL_DAY else BIG_FULL_DAYS
    if jobs < BIG_DAY:
        return SHORT_ROUTES
    return MANY_RULED_ROUTES if day.ruled else MANY_ROUTES
