"""What the board says of verifications."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from dispatch.models import Fault, FaultType, Region
from dispatch.work.verification import lapsing


@dataclass(frozen=True)
class Warnings:
    awaiting: int  # cameras that were repaired
    lapsed: int
    lapsing: int
    next: tuple[str, date] | None  # the code and the last day of the first that is about to

    @classmethod
    def of(cls, region: Region, faults: Sequence[Fault]) -> "Warnings | None":
        awaiting = {fault.camera_id for fault in faults if fault.type.unverified == FaultType.Unverified.REPAIRED}
        dates, today = list(lapsing(region).values_list("code", "verified_until")), region.today()
        soon = [(code, until) for code, until in dates if until and until >= today]
        return (
            cls(len(awaiting), len(dates) - len(soon), len(soon), next(iter(soon), None)) if awaiting or dates else None
        )
