"""The checked, priced result that callers get."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from optimizer.campaign.evaluate import Evaluation, evaluate
from optimizer.campaign.parts import Plan
from optimizer.campaign.problem import Campaign
from optimizer.result import checked_bound


@dataclass(frozen=True)
class Result:
    plan: Plan
    evaluation: Evaluation
    lower_bound: float
    seconds: float

    @classmethod
    def of(cls, campaign: Campaign, plan: Plan, bound: float, seconds: float) -> Result:
        evaluation = evaluate(campaign, plan)
        if not evaluation.feasible:
            raise RuntimeError(f"{evaluation.violations[0]}; this is a fault in the optimizer")
        return cls(plan, evaluation, checked_bound(bound, evaluation.cost), seconds)

    @property
    def cost(self) -> float:
        return self.evaluation.cost

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if self.lower_bound == self.cost else "feasible"

    def to_dict(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "ends": list(self.evaluation.ends),
            "spent": self.evaluation.spent,
            **self.plan.to_dict(),
            "seconds": self.seconds,
        }
