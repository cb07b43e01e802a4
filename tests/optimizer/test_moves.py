"""Each move's price against the evaluator. Helpers run here as plain Python, on the kernels' own arrays."""

import random

import pytest

from optimizer import Problem, evaluate, solve
from optimizer.compiled.chance import seeded
from optimizer.compiled.day import build_day, to_ids, to_indices
from optimizer.search.moves import exchange, exchange_gain, reorder, reorder_gain
from optimizer.search.plan import DEFERRED, empty_plan, insert, remove, routes_of
from optimizer.search.slots import Slot, Whim, scan
from optimizer.search.splice import Stretch, apply
from tests.optimizer.days import awkward, hourly, plain

pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")  # the random numbers wrap on purpose
SEEDS = range(60)


class Bench:
    """A feasible but poor plan, so that many moves gain."""

    def __init__(self, seed, ruled=awkward):
        self.draw = random.Random(seed)
        self.problem = Problem.from_dict(ruled(seed, 14, 3) if seed % 4 else plain(seed, 14, 3))
        self.day = build_day(self.problem)
        shuffled = self.draw.sample([job.id for job in self.problem.jobs], 14)
        start = {crew.id: shuffled[number::3] for number, crew in enumerate(self.problem.crews)}
        self.routes = to_indices(self.problem, solve(self.problem, warm_start=start, iterations=0).routes)

    def plan(self):
        plan = empty_plan(self.day)
        for route, jobs in enumerate(self.routes):
            for position, job in enumerate(jobs, 1):
                insert(self.day, plan, job, route, position)
        return plan

    def cost(self, plan):
        evaluation = evaluate(self.problem, to_ids(self.problem, routes_of(plan.spots, 3)))
        return evaluation.cost - evaluation.deferred_cost if evaluation.feasible else float("inf")

    def cuts(self, route, count):
        return sorted(self.draw.randint(1, len(self.routes[route]) + 1) for _ in range(count))

    def stretch(self, route, begin, end):
        return Stretch(route, begin, end, self.draw.random() < 0.3)

    def true_gain(self, plan, splices):
        before = self.cost(plan)
        apply(self.day, plan, splices, [0] * 16)
        return max(0, before - self.cost(plan))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_exchange_gains_what_it_was_priced_at(seed):
    bench = Bench(seed)
    for _ in range(15):
        plan = bench.plan()
        splices = exchange(*(bench.stretch(route, *bench.cuts(route, 2)) for route in bench.draw.sample(range(3), 2)))
        assert exchange_gain(bench.day, plan, splices) == pytest.approx(bench.true_gain(plan, splices), abs=1e-6)


def test_hour_by_hour_an_exchange_may_be_overlooked_but_is_never_mispriced():
    found = []
    for bench in (Bench(seed, hourly) for seed in SEEDS if seed % 4):
        for _ in range(15):
            plan, routes = bench.plan(), bench.draw.sample(range(3), 2)
            splices = exchange(*(bench.stretch(route, *bench.cuts(route, 2)) for route in routes))
            priced, true = exchange_gain(bench.day, plan, splices), bench.true_gain(plan, splices)
            assert priced in (0, pytest.approx(true, abs=1e-6))
            found += [priced > 0] * (true > 1e-6)
    assert sum(found) > len(found) / 2 > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_a_reordering_gains_what_it_was_priced_at(seed):
    bench = Bench(seed)
    for route in (0, 1, 2) * 5:
        plan, (begin, middle, end) = bench.plan(), bench.cuts(route, 3)
        splice = reorder(bench.stretch(route, begin, middle), bench.stretch(route, middle, end))
        assert reorder_gain(bench.day, plan, splice) == pytest.approx(bench.true_gain(plan, (splice,)), abs=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_cheapest_slot_is_found_and_adds_what_it_was_priced_at(seed):
    bench = Bench(seed)
    plan = bench.plan()
    remove(bench.day, plan, 0, 1, plan.routes[0].end)
    before = bench.cost(plan)
    for job in [job for job in range(14) if plan.spots[job].route == DEFERRED][:4]:
        end, added = plan.routes[1].end, []
        for position in range(1, end + 1):
            insert(bench.day, plan, job, 1, position)
            added.append(bench.cost(plan) - before)
            remove(bench.day, plan, 1, position, position + 1)
        slot = scan(bench.day, plan, job, 1, 1, end, Slot(float("inf"), DEFERRED, 0), Whim(seeded(0), 0.0, 0.0))
        details = bench.problem.jobs[job]
        assert slot.added - details.weight * details.release == pytest.approx(min(added), abs=1e-6)
