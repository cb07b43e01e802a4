"""Which code each camera of a file has: the column to take it from, and the stored camera that it may be."""

import base64
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

from dispatch.exchange.cells import words
from dispatch.exchange.columns.column import Column, not_a_pair
from dispatch.exchange.directory import Directory
from dispatch.exchange.importers.cameras.lanes import SAME_PLACE, Lane
from dispatch.models import Camera
from dispatch.models.fields import Position
from dispatch.travel import metres, metres_between

LONGEST_CODE = 95  # leaves room for a suffix
SAME_SITE = 500  # metres within which a code that is spelled otherwise, or a lane's, still means a stored camera
FEWEST_JUDGED = 4  # rows


def made_code(position: Position, name: str) -> str:
    identity = f"{position[0]:.6f} {position[1]:.6f} {words.plain(name)}"
    return f"C-{base64.b32encode(hashlib.sha256(identity.encode()).digest()).decode()[:7]}"


def tells_places_apart(column: Column, located: Mapping[int, Position]) -> bool:
    """Lanes share a code, but at one place. A make or a kind is shared all over town."""
    first: dict[object, Position] = {}
    placed = [(cells[column.at], located[row]) for row, cells in column.rows[:2000] if row in located]
    coded = [(code, position) for code, position in placed if code != ""]
    strays = sum(metres(first.setdefault(code, position), position) > SAME_SITE for code, position in coded)
    return len(placed) < FEWEST_JUDGED or (2 * strays < len(coded) and 4 * len(coded) > len(placed))


def recognize(lanes: list[Lane], directory: Directory, has_codes: bool) -> None:
    """Points each lane at the stored camera that it is, where a spreadsheet or a merge has hidden that."""
    in_file = {lane.own_code for lane in lanes}
    for lane in lanes if directory.cameras else ():
        if camera := directory.exact.get(lane.own_code):
            is_it = camera.code == lane.own_code or metres(camera.position, lane.position) <= SAME_SITE
        elif camera := directory.by_code(lane.own_code) if has_codes else _rounded_from(lane, directory, in_file):
            is_it = camera.code not in in_file and metres(camera.position, lane.position) <= SAME_SITE
        if camera and is_it:
            lane.code = camera.code


def is_rounding(one: Position, other: Position) -> bool:
    """Whether the first is the second with fewer decimals."""
    decimals = max(3, *(len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in one))
    return all(abs(own - theirs) <= 0.501 * 10**-decimals for own, theirs in zip(one, other, strict=True))


def _rounded_from(lane: Lane, directory: Directory, taken: set[str]) -> Camera | None:
    """With no code to go by, it is the same camera if its name is, and its position but for the decimals."""
    for camera in directory.near(lane.position, 100):
        named = lane.name and camera.name and not_a_pair(camera.name)
        placed = is_rounding(lane.position, camera.position) or is_rounding(camera.position, lane.position)
        if placed and camera.code not in taken and (not named or words.plain(lane.name) == words.plain(camera.name)):
            return camera
    return None


@dataclass
class Namer:
    """Gives CODE, CODE-2 and so on. A place that has one of these from an earlier import keeps it."""

    stored: Mapping[str, Camera]
    claimed: set[str]

    def tell_apart(self, code: str, namesakes: list[list[Lane]]) -> list[tuple[str, list[Lane]]]:
        if len(namesakes) == 1 and f"{code[:LONGEST_CODE]}-2" not in self.stored:
            return [(code, namesakes[0])]
        spare = (name for number in count(2) if (name := f"{code[:LONGEST_CODE]}-{number}") not in self.claimed)
        free = [code]
        while len(free) < 2 * len(namesakes) or free[-1] in self.stored:
            free.append(next(spare))
        earlier = [name for name in free if name in self.stored]
        apart = metres_between([each[0].position for each in namesakes], [self.stored[at].position for at in earlier])
        named, homeless = [], []
        for lanes, distances in sorted(zip(namesakes, apart, strict=True), key=lambda entry: entry[0][0].content):
            near = (name for name, far in zip(earlier, distances, strict=True) if far <= SAME_PLACE)
            if own := next((name for name in near if name in free), None):
                named.append((own, lanes))
                free.remove(own)
            else:
                homeless.append(lanes)
        # Only the bare code can follow a camera that has moved: CODE-2 elsewhere may be another camera altogether.
        named += zip((name for name in free if name == code or name not in self.stored), homeless, strict=False)
        self.claimed.update(name for name, _lanes in named)
        return named
