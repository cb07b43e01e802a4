"""Which stored fault a ticket is, if any: by the sender's id, or else by camera, type and time."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime
from itertools import product

from dispatch.exchange.bulk import batches
from dispatch.exchange.importers.faults.tickets import UNKNOWN_TYPE, Ticket
from dispatch.models import Fault, Region
from dispatch.money.calendar import DAY


class Twins:
    """Each stored fault is given to one ticket at most."""

    def __init__(self, region: Region, tickets: Sequence[Ticket], is_dated: bool, is_typed: bool) -> None:
        self.zone, self.is_dated, self.is_typed = region.zone, is_dated, is_typed
        self.type_names = {pk: name.casefold() for pk, name in region.fault_types.values_list("pk", "name")}
        self.by_id: dict[str, Fault] = {}
        self.by_facts: dict[Hashable, list[Fault]] = defaultdict(list)
        self.taken: set[int] = set()
        for fault in self._concerned(region, tickets):
            when = fault.reported_at if is_dated else fault.finished_at is not None
            self.by_facts[fault.camera_id, self.type_names[fault.type_id], self.key(when)].append(fault)
            if fault.external_id:
                self.by_id[fault.external_id] = fault

    def key(self, when: datetime | bool) -> Hashable:
        """A time as a spreadsheet can hold it: by the local clock, to the second."""
        return (
            when if isinstance(when, bool) else when.astimezone(self.zone).replace(microsecond=0, tzinfo=None, fold=0)
        )

    def facts(self, ticket: Ticket) -> tuple[int, str, Hashable]:
        return ticket.camera.pk, ticket.type_name.casefold(), self.key(ticket.reported_at or ticket.is_closed)

    def find(self, ticket: Ticket) -> Fault | None:
        if not self.by_facts:
            return None
        named = self.by_id.get(ticket.external_id)
        if named and named.pk not in self.taken and self._agreement(named, ticket) == "all":
            twin: Fault | None = named
        else:
            free = [each for each in self._alike(ticket) if each.pk not in self.taken and self._is_free(each, ticket)]
            twin = max(free, key=lambda each: self._likeness(each, ticket), default=None)
            if named and named.pk not in self.taken and not twin and self._agreement(named, ticket) == "enough":
                twin = named
        if twin:
            self.taken.add(twin.pk)
        return twin

    def _alike(self, ticket: Ticket) -> Iterator[Fault]:
        """An earlier import of the same log may have missed the column of types, or that of the time of day."""
        camera, kind, when = self.facts(ticket)
        midnight = when.replace(hour=0, minute=0, second=0) if isinstance(when, datetime) else when
        for key in product([camera], (kind, UNKNOWN_TYPE), (when, midnight)):
            if faults := self.by_facts.get(key):
                yield from faults
                return

    def _is_free(self, fault: Fault, ticket: Ticket) -> bool:
        return not (ticket.external_id and fault.external_id) or fault.external_id == ticket.external_id

    def _likeness(self, fault: Fault, ticket: Ticket) -> tuple[bool, ...]:
        same_end = self.key(fault.finished_at or False) == self.key(ticket.finished_at or False)
        same_details = all(getattr(fault, name) == value for name, value in ticket.details.items())
        same_start = fault.reported_at == ticket.reported_at
        return same_start, same_end, same_details, fault.external_id == ticket.external_id, fault.finished_at is None

    def _agreement(self, fault: Fault, ticket: Ticket) -> str:
        """A sender may correct one fact of a ticket. If more differ, it has given the id to another."""
        differing = [
            fault.camera_id != ticket.camera.pk,
            self.is_typed and self.type_names[fault.type_id] not in (ticket.type_name.casefold(), UNKNOWN_TYPE),
            self.key(fault.reported_at) != self.key(ticket.reported_at)
            if ticket.reported_at
            else fault.camera_id != ticket.camera.pk,
        ]
        return ("all", "enough", "none", "none")[sum(differing)]

    def _concerned(self, region: Region, tickets: Sequence[Ticket]) -> list[Fault]:
        """So that today's few rows do not load years of faults."""
        faults = region.faults.order_by("pk")
        times = [ticket.reported_at for ticket in tickets if ticket.reported_at]
        if times:
            found = faults.filter(reported_at__range=(min(times) - 2 * DAY, max(times) + DAY)).in_bulk()
        else:
            cameras = batches(sorted({ticket.camera.pk for ticket in tickets}))
            found = {fault.pk: fault for batch in cameras for fault in faults.filter(camera__in=batch)}
        ids = {ticket.external_id for ticket in tickets} - {fault.external_id for fault in found.values()} - {""}
        for batch in batches(sorted(ids)):
            found |= faults.exclude(external_id="").filter(external_id__in=batch).in_bulk()
        return list(found.values())
