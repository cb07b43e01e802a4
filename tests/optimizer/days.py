"""Seeded random days, and the best plan of a tiny one by trying everything."""

import math
import random
from dataclasses import replace

from optimizer import Problem
from optimizer.evaluate import schedule

UNHURRIED = 1e6  # seconds: a limit that no machine reaches, however slow


def plain(seed, jobs, crews, weighted=True):
    draw = random.Random(seed)
    points = [(draw.uniform(0, 50), draw.uniform(0, 50)) for _ in range(jobs + 1)]
    return {
        "travel": [[round(math.dist(a, b), 1) for b in points] for a in points],
        "crews": [{"id": f"c{crew}", "start": 0} for crew in range(crews)],
        "jobs": [
            {
                "id": f"j{job}",
                "place": job + 1,
                "weight": draw.randint(1, 5) if weighted else 1,
                "service": draw.randint(0, 20),
            }
            for job in range(jobs)
        ],
    }


def awkward(seed, jobs=None, crews=None):
    """Each day draws how much it has of each rule and each oddity, so that some have none and some have all."""
    draw = random.Random(seed)
    jobs, crews = jobs or draw.randint(1, 6), crews or draw.choice([1, 1, 2, 2, 3, 7])
    places, length = draw.randint(2, jobs + 2), 30 + 45 * jobs // min(crews, jobs)
    missing, zero, ruled, deferrable = (
        draw.choice(shares) for shares in ([0, 0, 0.1, 0.5], [0, 0, 0.3, 0.9], [0, 0.2, 0.6], [0, 0.5, 1])
    )
    whole = draw.random() < 0.5

    def amount(most):
        return 0 if draw.random() < zero else draw.randint(1, most) if whole else draw.uniform(0, most)

    def sometimes(*rules):
        return {name: value for rule in rules if draw.random() < ruled for name, value in rule.items()}

    def crew(number):
        opens = draw.randint(0, length // 2)
        return {"id": f"c{number}", "start": draw.randrange(2)} | sometimes(
            {"end": draw.randrange(places)},
            {"shift": [draw.choice([0, 0, 15]), length]},
            {"skills": {"optics": draw.randint(1, 2)}},
            {"break": {"window": [opens, opens + draw.randint(0, 30)], "minutes": draw.randint(5, 40)}},
        )

    def job(number):
        basics = {"id": f"j{number}", "place": draw.randrange(places), "weight": amount(4), "service": amount(30)}
        deferring = {"defer_cost": amount(4 * length)} if draw.random() < deferrable else {}
        return (
            basics
            | deferring
            | sometimes(
                {"release": draw.randint(-10, length // 2)},
                {"deadline": draw.randint(10, length)},
                {"due": draw.randint(0, length), "late_weight": amount(5)},
                {"skills": {"optics": draw.choice([0, 1, 1, 2])}},
                {"crew": f"c{draw.randrange(crews)}"} if draw.random() < 0.4 else {},
            )
        )

    travel = [[None if draw.random() < missing else amount(40) for _ in range(places)] for _ in range(places)]
    return {"travel": travel, "crews": [crew(n) for n in range(crews)], "jobs": [job(n) for n in range(jobs)]}


def hourly(seed, jobs=None, crews=None):
    """An awkward day on which losses and roads jump about, and crews have costs of their own."""
    draw, data = random.Random(f"hours/{seed}"), awkward(seed, jobs, crews)
    length = 30 + 45 * len(data["jobs"]) // min(len(data["crews"]), len(data["jobs"]))

    def steps(*values):
        return [
            [minute, draw.choice(values)] for minute in sorted(draw.choices(range(-10, length), k=draw.randint(0, 5)))
        ]

    costs = {"drive_cost": 1.5, "fixed_cost": 60, "overtime": {"minutes": length // 3, "cost": draw.choice([0, 3])}}
    for crew in data["crews"]:
        crew |= {name: cost for name, cost in costs.items() if draw.random() < 0.4}
    for job in data["jobs"]:
        job["weights"] = steps(0, 0.5, 1, 6)
    return data | {"congestion": steps(0.4, 1, 1.5, 3)}


def full(seed, jobs, crews):
    """Half as much work again as the shifts hold, with lunch and a way home."""
    draw, data = random.Random(seed), plain(seed, jobs, crews)
    for crew in data["crews"]:
        crew |= {"end": 0, "shift": [0, 480], "break": {"window": [210, 330], "minutes": 60}}
    for job in data["jobs"]:
        service = draw.choice([0.3, 0.7, 1, 2]) * 500 * crews / jobs
        job |= {"service": service, "defer_cost": job["weight"] * draw.uniform(900, 1100)}
    return data


def feasible_routes(problem, crew, begun=()):
    """No later stop mends a broken rule, but it may find a better way home."""
    for job in problem.jobs:
        if not any(job is each for each in begun):
            if (timed := schedule(problem, crew, order := (*begun, job))).feasible:
                yield timed
            if timed.feasible or (crew.end is not None and schedule(problem, replace(crew, end=None), order).feasible):
                yield from feasible_routes(problem, crew, order)


def brute_force(problem: Problem):
    """The least (missed, cost) of any plan."""
    served = {frozenset(): 0.0}
    for crew in problem.crews:
        routes = {}
        for timed in feasible_routes(problem, crew):
            jobs = frozenset(timed.jobs)
            routes[jobs] = min(routes.get(jobs, math.inf), timed.cost)
        for done, cost in list(served.items()):
            for jobs, added in routes.items():
                if done.isdisjoint(jobs):
                    served[done | jobs] = min(served.get(done | jobs, math.inf), cost + added)

    def rank(done, cost):
        left = [job.defer_cost for job in problem.jobs if job.id not in done]
        return left.count(None), cost + sum(filter(None, left))

    return min(rank(*entry) for entry in served.items())


def backlog(seed, jobs, crews):
    """Several times the work that the shifts hold, and deferring costs little more than being last today."""
    draw, data = random.Random(seed), plain(seed, jobs, crews)
    for crew in data["crews"]:
        crew["shift"] = [0, 100]
    for job in data["jobs"]:
        job |= {"service": draw.randint(30, 50), "defer_cost": job["weight"] * draw.randint(101, 220)}
    return data
