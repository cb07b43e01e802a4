class FalseBound(RuntimeError):
    """A lower bound above a plan that exists. It is a fault in the optimizer, and is never rounded away."""

    def __init__(self, bound: float, cost: float) -> None:
        super().__init__(
            f"a lower bound of {bound} is above a plan that costs {cost}; this is a fault in the optimizer"
        )


class ProblemError(ValueError):
    """The input is at fault. The message names the field."""


class UnsupportedRule(ProblemError):
    """The problem is sound, but the chosen method cannot express one of its rules."""
