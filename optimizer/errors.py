class ProblemError(ValueError):
    """The input is at fault. The message names the field."""


class UnsupportedRule(ProblemError):
    """The problem is sound, but the chosen method cannot express one of its rules."""
