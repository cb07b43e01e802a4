"""A typical city's rush hours, for a region that has not measured its own. The figures are assumed."""

from statistics import fmean

from dispatch.models import Congestion, DayKind, Region

DAYTIME = dict.fromkeys(range(6, 21), 1.2)
TYPICAL = {
    DayKind.WEEKDAY: DAYTIME | {7: 1.6, 8: 1.7, 9: 1.4, 16: 1.4, 17: 1.7, 18: 1.8, 19: 1.5},
    DayKind.SATURDAY: dict.fromkeys(range(10, 19), 1.2),
}


AVERAGE = fmean(TYPICAL[DayKind.WEEKDAY].values())


def factor_of(hour: Congestion, on_average_traffic: bool) -> float:
    """The typical factors are for free roads. Times that have average traffic in them must not get it twice."""
    return max(1.0, hour.factor / AVERAGE) if on_average_traffic and hour.assumed else hour.factor


def assume(region: Region) -> None:
    """Hours that have a factor keep it."""
    rows = [
        Congestion(region=region, day_kind=kind, hour=hour, factor=factor, assumed=True)
        for kind, factors in TYPICAL.items()
        for hour, factor in factors.items()
    ]
    Congestion.objects.bulk_create(rows, ignore_conflicts=True)


def withdraw(region: Region) -> None:
    region.congestion.filter(assumed=True).delete()
