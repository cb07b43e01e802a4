"""Column generation at one node: cheap pricing first, and dearer pricing when that finds nothing more."""

from optimizer.exact.master import Stalled
from optimizer.exact.node import Relaxation
from optimizer.exact.pricer import Effort, Priced, Pricer

# How far pricing stays from the LP's duals, toward the best ones so far (Wentges)
SMOOTHING, RULED_SMOOTHING = 0.9, 0.75
CLOSE_ENOUGH = 0.02  # of the gap to the best plan: converging further would hardly narrow it
TAIL, TAILING = 3, 0.1  # rounds, and a share
PATIENCE = 0.75  # of the time left, for an effort that is not the last: only the dearer ones give tight bounds


def generate(lp: Relaxation, pricer: Pricer) -> Priced:
    """Raises the node's bound, and returns the round of pricing that gave the best one."""
    generation, smoothing = _Generation(lp, pricer), RULED_SMOOTHING if pricer.day.ruled else SMOOTHING
    for effort in pricer.efforts:
        leave_at = lp.budget.remaining * (0 if effort is pricer.efforts[-1] else 1 - PATIENCE)
        misses, values = 0, []
        while not generation.converged and lp.budget.remaining >= leave_at:
            # After a round that found nothing, the next one moves toward the LP's duals, until it is at them.
            pull = min(1.0, (1 - smoothing) * 2**misses)
            misses = 0 if generation.round(effort, pull) else misses + 1
            values.append(lp.solution.value)
            if (misses and pull == 1) or (effort is not pricer.efforts[-1] and generation.is_tailing_off(values)):
                break
    return generation.best


class _Generation:
    def __init__(self, lp: Relaxation, pricer: Pricer) -> None:
        self.lp, self.pricer, self.legs = lp, pricer, lp.node.branch.open_legs()
        self.best = pricer.price(lp.capped(lp.node.duals), self.legs, pricer.efforts[0], lp.tolerance)
        self._use(self.best)

    @property
    def converged(self) -> bool:
        value, incumbent = self.lp.solution.value, self.lp.incumbent
        fractional = (self.lp.solution.amounts < 1 - 1e-6).any()
        slack = CLOSE_ENOUGH * (incumbent.value - value) if fractional else 0
        return not self.lp.is_open or value - self.best.bound <= max(slack, incumbent.tolerance / 2)

    def is_tailing_off(self, values: list[float]) -> bool:
        """The LP has lately fallen by little, beside both its whole fall and what the bound lacks."""
        if len(values) <= TAIL:
            return False
        fallen, lacking = self.lp.incumbent.value - values[-1], values[-1] - self.best.bound
        return values[-1 - TAIL] - values[-1] < TAILING * min(fallen, lacking)

    def round(self, effort: Effort, pull: float) -> bool:
        """Tells whether the LP moved."""
        lp = self.lp
        duals = lp.capped(lp.node.duals.toward(lp.solution.duals, pull))
        priced = self.pricer.price(duals, self.legs, effort, lp.tolerance)
        if priced.bound > self.best.bound:
            self.best, lp.node.duals = priced, duals
        return self._use(priced)

    def _use(self, priced: Priced) -> bool:
        self.lp.raise_bound(priced.bound)
        if self.lp.budget.spent():
            raise Stalled
        useful = self.lp.reduced_costs(priced.columns) < -self.lp.tolerance
        return bool(useful.any()) and self.lp.add(priced.columns[useful])
