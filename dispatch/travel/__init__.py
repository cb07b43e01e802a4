"""Travel times between positions, from whichever provider a region has chosen."""

from dispatch.travel.forgetting import forget, forget_region, forget_stale
from dispatch.travel.shapes import Leg, street_shapes
from dispatch.travel.straight import metres, metres_between, straight_minutes
from dispatch.travel.times import Times, signature, source_of, travel_times, with_waypoints

__all__ = [
    "Leg",
    "Times",
    "forget",
    "forget_region",
    "forget_stale",
    "metres",
    "metres_between",
    "signature",
    "source_of",
    "straight_minutes",
    "street_shapes",
    "travel_times",
    "with_waypoints",
]
