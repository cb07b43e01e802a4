"""Finds a region's cameras by code or by position."""

import re
from collections.abc import Iterable
from functools import cached_property
from math import dist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dispatch.models import Camera, Region
from dispatch.models.fields import Position
from dispatch.travel.straight import EARTH_RADIUS

NUMBER = re.compile(r"0*(\d+)(?:[.,]0+)?")


class Directory:
    def __init__(self, region: Region) -> None:
        self.cameras = list(region.cameras.order_by("-active", "code"))
        self.exact = {code: camera for camera in self.cameras for code in camera.aliases}
        self.exact |= {camera.code: camera for camera in self.cameras}
        self.suffix = ""

    def by_code(self, code: str) -> Camera | None:
        """Letter case, spaces and a number's leading zeros are ignored where that leaves only one camera."""
        for spelling in (code, code.removesuffix(self.suffix)):
            if camera := self.exact.get(spelling) or self._loose.get(_loosely(spelling)):
                return camera
        return None

    def learn_suffix(self, codes: Iterable[str]) -> str:
        """Counting systems add a city's letters to every code. Returns them if that is why no code is known."""
        codes = set(filter(None, codes))
        letters = re.search(r"\D*$", min(codes, default=""))
        ending = letters[0] if letters else ""
        if not any(map(self.by_code, codes)):
            for suffix in (ending[-length:] for length in range(2, len(ending) + 1)):
                if all(code.endswith(suffix) for code in codes) and any(
                    self.by_code(code.removesuffix(suffix)) for code in codes
                ):
                    self.suffix = suffix
                    break
        return self.suffix

    def nearest(self, position: Position) -> tuple[Camera, float] | None:
        """The nearest camera, and the metres to it."""
        if not self.cameras:
            return None
        metres, index = self._tree.query(in_space([position])[0])
        return self.cameras[index], float(metres)

    def near(self, position: Position, metres: float) -> list[Camera]:
        """The nearest first."""
        point = in_space([position])[0]
        found = self._tree.query_ball_point(point, metres) if self.cameras else []
        return [self.cameras[at] for at in sorted(found, key=lambda at: (dist(self._tree.data[at], point), at))]

    @cached_property
    def _loose(self) -> dict[str, Camera | None]:
        found: dict[str, Camera | None] = {}
        for code, camera in self.exact.items():
            found[_loosely(code)] = camera if found.get(_loosely(code), camera) == camera else None
        return found

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(in_space([camera.position for camera in self.cameras]))


def find_camera(region: Region, code: str) -> Camera | None:
    """For a single code, which is nearly always exact."""
    return region.cameras.filter(code=code).first() or Directory(region).by_code(code)


def in_space(positions: ArrayLike) -> Any:
    """Points in three dimensions, in metres, so that nearness is plain distance."""
    north, east = np.radians(np.reshape(positions, (-1, 2))).T
    return EARTH_RADIUS * np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _loosely(code: str) -> str:
    """As a spreadsheet might leave it: 007 may become 7, or 7.0."""
    code = "".join(code.casefold().split())
    return number[1] if (number := NUMBER.fullmatch(code)) else code
