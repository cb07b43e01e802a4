"""Travel times between positions, from whichever provider a region has chosen."""

from dispatch.travel.cache import forget
from dispatch.travel.shapes import Leg, street_shapes
from dispatch.travel.straight import metres_between, straight_minutes
from dispatch.travel.times import Times, source_of, travel_times

__all__ = [
    "Leg",
    "Times",
    "forget",
    "metres_between",
    "source_of",
    "straight_minutes",
    "street_shapes",
    "travel_times",
]
