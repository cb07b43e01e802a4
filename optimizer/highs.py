"""HiGHS, set up for an LP that grows and is solved again and again."""

import highspy

PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1  # values of the option `simplex_strategy`


def quiet_lp() -> highspy.Highs:
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("presolve", "off")  # which would lose the last basis
    return lp


def is_solved(lp: highspy.Highs) -> bool:
    return bool(lp.getModelStatus() == highspy.HighsModelStatus.kOptimal)
