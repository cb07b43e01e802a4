"""A technician's stops, as their phone and their route sheet show them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from dispatch.models import Fault, RoadTap, Routine, Tap
from dispatch.models.visit import standing
from dispatch.planning.expected import Timing, from_now, so_far
from dispatch.planning.review import Review
from dispatch.work.progress import Progress, StopProgress, with_cameras
from dispatch.work.records import REMARKS, Record, asked_by, latest_records

EARLIER_VISITS = 3
NAVIGATION = {
    "google": "https://www.google.com/maps/dir/?api=1&destination={}&travelmode=driving&dir_action=navigate",
    "waze": "https://waze.com/ul?ll={}&navigate=yes",
}


@dataclass(frozen=True)
class Card:
    entry: StopProgress
    faults: list[Fault]
    routine: Routine | None  # if it is a task's

    @property
    def number(self) -> str:
        """As on the board, so that both ends of a phone call mean the same stop."""
        return str(self.entry.stop.position) if self.entry.planned else "·"


@dataclass(frozen=True)
class LiveCard(Card):
    timing: Timing
    earlier: list[Record]
    is_there: bool  # the stop before is at the same camera

    @property
    def failed_items(self) -> list[str]:
        return [text for tap in self.entry.taps for text in tap.failed_items]

    @property
    def taps(self) -> str:
        return keyed(self.entry.taps)

    @property
    def remarks(self) -> list[Tap]:
        return [tap for tap in standing(self.entry.visit.taps.all()) if tap.kind in REMARKS] if self.entry.visit else []

    @property
    def asks(self) -> str:
        return " ".join(sorted(asked_by(fault.type for fault in self.faults)))

    @property
    def navigation(self) -> dict[str, str]:
        latitude, longitude = self.entry.stop.camera.position  # where it is now, should it have been moved
        return {app: link.format(f"{latitude:.6f},{longitude:.6f}") for app, link in NAVIGATION.items()}


def keyed(taps: Iterable[Tap | RoadTap]) -> str:
    """For the page's script, which adds the phone's own to them."""
    return " ".join(f"{tap.key.hex}:{tap.kind}" for tap in taps)


def cards_of(progress: Progress) -> dict[int, list[Card]]:
    wanted = [fault for own in progress.values() for entry in own for fault in entry.stop.faults]
    faults = Fault.objects.select_related("type").in_bulk(wanted)
    used = {entry.stop.routine_id for own in progress.values() for entry in own} - {None}
    routines = Routine.objects.prefetch_related("checklist").in_bulk(used)

    def card(entry: StopProgress) -> Card:
        planned = [faults[pk] for pk in entry.stop.faults if pk in faults]
        to_do = [fault for fault in planned if fault.repair in entry.needed and not fault.finished_at]
        shown = planned if entry.over or not to_do else to_do
        # An alarm that came eighteen times is read once.
        distinct = {(fault.type_id, fault.description): fault for fault in reversed(shown)}
        return Card(entry, list(distinct.values())[::-1], routines.get(entry.stop.routine_id))

    return {owner: list(map(card, own)) for owner, own in with_cameras(progress).items()}


def live_cards(review: Review, technician: int) -> list[LiveCard]:
    """With the times that the board shows."""
    plan, own = review.plan, review.progress.get(technician, [])
    crews = [crew for crew in plan.snapshot.crew_info.values() if crew.technician == technician] if plan else []
    expected = from_now(plan.snapshot, crews[0], own, review) if plan and crews else so_far(own, review.activity)
    records = latest_records(review.facts.region, [entry.stop.camera_id for entry in own], EARLIER_VISITS + 1)
    cards: list[LiveCard] = []
    for card, timing in zip(cards_of({technician: own})[technician], expected.timings, strict=True):
        camera = card.entry.stop.camera_id
        is_there = bool(card.routine and cards and cards[-1].entry.stop.camera_id == camera)
        cards.append(
            LiveCard(**vars(card), timing=timing, earlier=_others(card.entry, records[camera]), is_there=is_there)
        )
    return cards


def _others(entry: StopProgress, records: Sequence[Record]) -> list[Record]:
    return [record for record in records if record.visit != entry.visit][:EARLIER_VISITS]
