"""Cameras along one road: the dynamic programs of Afrati, Cosmadakis, Papadimitriou, Papageorgiou and Papakostantinou.

From Lechmann's review, sections 4.1 and 4.2. What has been visited is always a stretch around the start, so a state is
that stretch and the end at which the crew stands. Weights, as in García, Jodrá and Tejel, replace the count of those
who wait. With deadlines a state keeps each time at which no sooner way is as cheap, in place of a table of all times.
"""

from collections import defaultdict
from math import inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer import search
from optimizer.budget import Budget, Options
from optimizer.errors import UnsupportedRule
from optimizer.parts import TOLERANCE
from optimizer.problem import Problem
from optimizer.reference.network import Network
from optimizer.reference.single import Tour, answer, single_network
from optimizer.result import Answer

MOST_JOBS = 2000


class Way(NamedTuple):
    time: float
    cost: float
    node: int
    before: "Way | None"


def solve(problem: Problem, options: Options) -> Answer:
    if not (net := single_network(problem, "line", MOST_JOBS, ("a deadline", "the end of a shift"))):
        return Answer({}, proven=True)
    if any(job.service for job in problem.jobs):
        raise UnsupportedRule("line cannot express a service time, with which it may pay to drive past a job")
    if tour := _best_tour(net, _marks(problem), options.budget):
        return answer(net, tour, proven=True)
    # Time is up, or no tour meets every deadline. Which jobs to leave out is beyond this method.
    return search.solve(problem, Options(options.budget.part(1, iterations=0)))


def _marks(problem: Problem) -> NDArray[np.float64]:
    """Where each node is along the road, in minutes from the start."""
    places = [problem.crews[0].start, *(job.place for job in problem.jobs)]
    travel = problem.travel[np.ix_(places, places)]
    marks = travel[travel[0].argmax()]  # what is farthest from any place is an end of the road
    if not np.allclose(travel, abs(marks[:, None] - marks), rtol=0, atol=TOLERANCE / len(places)):
        raise UnsupportedRule("line cannot express travel that is not along one road, the same in both directions")
    return np.asarray(marks - marks[0])


def _best_tour(net: Network, road: NDArray[np.float64], budget: Budget) -> Tour | None:
    marks, deadlines = road.tolist(), (net.deadline + TOLERANCE).tolist()
    outward = sorted(net.clients, key=lambda node: abs(marks[node]))
    sides = [node for node in outward if marks[node] < 0], [node for node in outward if marks[node] >= 0]
    beyond = [np.append(net.weight[side][::-1].cumsum()[::-1], 0).tolist() for side in sides]
    is_timed = min(deadlines) < inf
    states: dict[tuple[int, int, int], list[Way]] = {(0, 0, 0): [Way(0, 0, 0, None)]}  # done on each side, and where
    for _ in net.clients:
        reached: dict[tuple[int, int, int], list[Way]] = defaultdict(list)
        for (*done, at), ways in states.items():
            if budget.spent():
                return None
            waiting = beyond[0][done[0]] + beyond[1][done[1]]
            for turn, side in enumerate(sides):
                for node in side[done[turn] : done[turn] + 1]:
                    leg = abs(marks[node] - marks[at])
                    in_time = (way for way in ways if way.time + leg <= deadlines[node])
                    state = done[0] + 1 - turn, done[1] + turn, node
                    reached[state] += (Way(way.time + leg, way.cost + waiting * leg, node, way) for way in in_time)
        states = {state: _unbeaten(ways, is_timed) for state, ways in reached.items() if ways}
    tour, last = [], min((ways[0] for ways in states.values()), key=attrgetter("cost"), default=None)
    while last and last.before:
        tour.append(last.node)
        last = last.before
    return tour[::-1]


def _unbeaten(ways: list[Way], is_timed: bool) -> list[Way]:
    """The cheapest first, and then each that is sooner than all cheaper ones."""
    cheapest, *others = sorted(ways, key=attrgetter("cost", "time"))
    kept = [cheapest]
    for way in others if is_timed else ():
        if way.time < kept[-1].time:
            kept.append(way)
    return kept
