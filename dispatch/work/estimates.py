"""How long a repair is expected to take."""

from functools import cached_property

from django.db.models import Avg

from dispatch.models import Fault, Region


class Estimates:
    def __init__(self, region: Region) -> None:
        self.region = region

    def minutes(self, fault: Fault) -> float:
        if fault.repair_minutes is not None:
            return fault.repair_minutes
        return self._means.get(fault.type_id, fault.type.repair_minutes)

    @cached_property
    def _means(self) -> dict[int, float]:
        timed = Fault.objects.filter(type__in=self.region.fault_types.all(), actual_minutes__isnull=False)
        return dict(timed.order_by().values_list("type").annotate(Avg("actual_minutes")))
