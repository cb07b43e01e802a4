"""Seeded random campaigns, and the least cost of a tiny one by trying everything."""

import random
from functools import cache
from itertools import combinations, permutations, product
from math import inf

SKILLS = ("civil", "power")


def awkward(seed, tasks=None, people=None):
    """With days off, chains, tasks that take no time or nobody, free outsourcing, and weights of zero."""
    draw = random.Random(seed)
    tasks, people = tasks or draw.randint(1, 5), people or draw.randint(1, 3)
    chained, priced = draw.choice([0, 0.3, 0.7]) * min(1, 4 / tasks), draw.choice([0, 0.6, 1])
    technicians = [
        {
            "id": f"p{number}",
            "skills": {skill: draw.randint(0, 2) for skill in SKILLS},
            "days_off": [day for day in range(1, 5) if draw.random() < 0.25],
        }
        for number in range(people)
    ]

    def need():
        skill, level = draw.choice(SKILLS), draw.randint(0, 2)
        able = sum(person["skills"][skill] >= level for person in technicians)
        return {"skill": skill, "level": level, "count": min(able, draw.choice([1, 1, 2, 3]))}

    def task(number):
        return {
            "id": f"t{number}",
            "minutes": draw.choice([0, 15, 30, 30, 45, 47, 60, 90, 120]),
            "priority": draw.choice([None, 1, 1, 2, 3, 7]),
            "after": [f"t{earlier}" for earlier in range(number) if draw.random() < chained],
            "outsource_cost": draw.choice([0, 10, 20, 30]) if draw.random() < priced else None,
            "needs": [need() for _ in range(draw.choice([0, 1, 1, 1, 2]))],
        }

    return {
        "day_minutes": 120,
        "budget": draw.choice([0, 20, 40]),
        "priority_weights": draw.choice([[28, 14, 4, 1], [28, 14, 4, 1], [1], [0.5, 3, 0], [0, 2, 1.25]]),
        "technicians": technicians,
        "tasks": draw.sample([task(number) for number in range(tasks)], tasks),
    }


def brute_force(data):
    """Day by day: every choice of tasks, every order of them, and every split into teams that the people can staff."""
    tasks = {task["id"]: task for task in data["tasks"]}
    *urgent, overall = data["priority_weights"]
    length, last_off = (
        data["day_minutes"],
        max((day for each in data["technicians"] for day in each["days_off"]), default=0),
    )

    def can_do(team, names):
        needs = (need for name in names for need in tasks[name]["needs"])
        return all(sum(each["skills"][n["skill"]] >= n["level"] for each in team) >= n["count"] for n in needs)

    @cache
    def is_staffed(teams, day):
        present = [each for each in data["technicians"] if day not in each["days_off"]]
        return any(
            all(
                can_do([p for p, at in zip(present, seats, strict=True) if at == n], team)
                for n, team in enumerate(teams)
            )
            for seats in product(range(len(teams)), repeat=len(present))
        )

    def timings(order, teams):
        ends, free = {}, dict.fromkeys(teams, 0)
        for name in order:
            team = next(team for team in teams if name in team)
            start = max([free[team], *(ends.get(each, inf) for each in tasks[name]["after"] if each in order)])
            ends[name] = free[team] = start + tasks[name]["minutes"]
        return ends

    @cache
    def least(left, day):
        """What the groups that still have tasks will cost."""
        if not left:
            return 0
        best = least(left, day + 1) if day <= last_off else inf
        for today in subsets(left)[1:]:
            later = left - today
            if any(earlier in later for name in today for earlier in tasks[name]["after"]):
                continue
            groups = [(w, {n for n in left if tasks[n]["priority"] == p}) for p, w in enumerate(urgent, 1)]
            ending = [(weight, names) for weight, names in [*groups, (overall, left)] if names and not names & later]
            for teams in (teams for teams in splits(sorted(today)) if is_staffed(teams, day)):
                for ends in (timings(order, teams) for order in permutations(today)):
                    if max(ends.values()) <= length:
                        cost = sum(w * ((day - 1) * length + max(map(ends.get, names))) for w, names in ending)
                        best = min(best, cost + least(later, day + 1))
        return best

    def may_go(outside):
        prices = [tasks[name]["outsource_cost"] for name in outside]
        is_closed = all(name in outside for name in tasks if outside & set(tasks[name]["after"]))
        return is_closed and None not in prices and sum(prices) <= data["budget"]

    return min(least(frozenset(tasks) - outside, 1) for outside in subsets(tasks) if may_go(outside))


def subsets(items):
    return [frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size)]


def splits(items):
    if not items:
        yield ()
    for first, *rest in [items] if items else ():
        for others in splits(rest):
            yield (frozenset([first]), *others)
            yield from ((*others[:at], team | {first}, *others[at + 1 :]) for at, team in enumerate(others))
