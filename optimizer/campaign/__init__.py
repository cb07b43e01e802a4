"""Works that take many days and several people at once: teams, precedence and outsourcing.

The names in `__all__` are the public surface; `docs/campaigns.md` describes them.
"""

from optimizer.campaign.evaluate import Evaluation, evaluate
from optimizer.campaign.files import read
from optimizer.campaign.obstacles import Cycle, Impossible
from optimizer.campaign.parts import Need, Plan, Task, Team, Technician
from optimizer.campaign.problem import Campaign
from optimizer.campaign.result import Result
from optimizer.campaign.solve import METHODS, solve, warm_up

__all__ = [
    "METHODS",
    "Campaign",
    "Cycle",
    "Evaluation",
    "Impossible",
    "Need",
    "Plan",
    "Result",
    "Task",
    "Team",
    "Technician",
    "evaluate",
    "read",
    "solve",
    "warm_up",
]
