from datetime import date, datetime

from dispatch.money.changes import save_terms
from dispatch.money.statement import statement
from tests import make

OCTOBER, NOVEMBER, DECEMBER = (date(2026, month, 1) for month in (10, 11, 12))
FEE = 7200  # 10 for each hour of November


def on(text):
    """A moment of 2026 in Rio, as in "11-03 08:00"."""
    return datetime.fromisoformat(f"2026-{text}").replace(tzinfo=make.RIO)


def camera(region, code="A", **fields):
    return make.camera(region, code, **{"daily_traffic": None} | fields)


def down(camera, begin, end=None, kind="Lens", **fields):
    return make.fault(camera, kind, reported_at=on(begin), finished_at=end and on(end), **fields)


def excuse(owner, begin, end=None, reason="Road works"):
    """For a camera, or for a whole region."""
    region = getattr(owner, "region", owner)
    own = None if owner is region else owner
    return region.excuses.create(camera=own, begins_at=on(begin), ends_at=end and on(end), reason=reason)


def agree(owner, since=None, **terms):
    vars(owner).update(terms)
    save_terms(owner, since)


def line(region, month=NOVEMBER, code="A"):
    return next((each for each in statement(region, month).lines if each.code == code), None)


def payable(region, month=NOVEMBER):
    return {each.code: each.payable / 100 for each in statement(region, month).lines}


def weights(region):
    """Money an hour, by job."""
    return {job.id: round(60 * job.weight, 6) for job in make.snapshot(region).problem.jobs}
