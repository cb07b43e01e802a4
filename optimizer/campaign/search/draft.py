"""The plan that the search changes. It keeps every rule of time and order, but teams may lack people."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optimizer.campaign.search.works import Indices, Works
from optimizer.compiled.jit import Records, layout, records
from optimizer.compiled.pointer import by_pointer

NONE = -1  # no task, technician, team or time
WAITING, OUTSOURCED = -1, -2  # in place of a task's team

SPOT = layout(
    team=np.int64,
    next=np.int64,  # task of that team
    start=np.int64,  # from the first day's morning
    due=np.int64,  # NONE until its group's turn has come
    lack=np.int64,  # people that its team lacks for it, summed over its needs
    weight=np.float64,  # which grows while it lacks any
    listed=np.int64,  # its place among the short ones
    urgency=np.int64,  # when it must end for all that follow it to be in time
    was=np.int64,  # its start before a change that may be taken back
    opens=np.int64,  # its window, while its team is being timed
    closes=np.int64,
)
TEAM = layout(day=np.int64, load=np.int64, task=np.int64, tasks=np.int64, member=np.int64, members=np.int64)
SEAT = layout(team=np.int32, next=np.int32)
TALLY = layout(short=np.int64, spare=np.int64, spent=np.int64, budget_weight=np.float64)


@by_pointer
class Draft(NamedTuple):
    """A team's tasks and its members are linked lists."""

    spots: Records  # by task
    teams: Records
    strength: NDArray[np.int16]  # how many members of each team have each talent
    seats: Records  # by day and technician
    short: Indices  # the tasks that lack people
    spare: Indices  # the teams that are not in use
    tally: Records  # one record
    moving: Indices  # room for a move's tasks
    queue: Indices  # room for a team's


def empty_draft(works: Works) -> Draft:
    count = len(works.tasks)
    spots, seats, tally = records(count, SPOT), records(works.present.shape, SEAT), records(1, TALLY)
    spots.team, spots.start, spots.due, spots.weight, seats.team = WAITING, NONE, NONE, 1, NONE
    tally.spare, tally.budget_weight = count + 1, 1
    strength = np.zeros((count + 1, works.talents.shape[1]), np.int16)
    short, moving, queue = (np.zeros(count, np.int64) for _ in range(3))
    return Draft(spots, records(count + 1, TEAM), strength, seats, short, np.arange(count + 1), tally, moving, queue)


def copy_of(draft: Draft) -> Draft:
    return Draft._make(array.copy() for array in draft)
