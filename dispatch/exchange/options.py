from dataclasses import dataclass, field

from dispatch.models.fields import Range

DAYS = Range(1, 3660)


@dataclass(frozen=True)
class Options:
    """What the user has said about a file. All else is worked out, and reported in notes."""

    mapping: dict[str, list[str]] = field(default_factory=dict)  # field -> columns; none means "leave this field out"
    skip_bad: bool = False
    encoding: str = ""
    sheet: str = ""
    date_order: str = ""  # "dmy" or "mdy"
    axis_order: str = ""  # "lat-lon" or "lon-lat", for two coordinates in one column
    epsg: int | None = None
    merge_lanes: float | None = None  # metres within which rows are lanes of one camera
    within: float = 100.0  # metres within which a fault's position names a camera
    days: float | None = None  # of which the file's counts are totals
    meanings: dict[str, list[str]] = field(default_factory=dict)  # such as "open" -> the file's words for it
