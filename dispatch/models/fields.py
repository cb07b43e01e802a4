"""Parts that several models share."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

Row = TypeVar("Row", bound=models.Model)


@dataclass(frozen=True)
class Range:
    """Limits stated once: forms check them with validators, and the database with constraints."""

    least: float
    most: float

    @property
    def validators(self) -> list[Callable[[Any], None]]:
        return [MinValueValidator(self.least), MaxValueValidator(self.most)]

    def holds(self, *fields: str) -> list[models.BaseConstraint]:
        limits = (self.least, self.most)
        return [
            models.CheckConstraint(condition=Q((f"{field}__range", limits)), name=f"%(class)s_{field}_range")
            for field in fields
        ]


LATITUDE = Range(-90, 90)
LONGITUDE = Range(-180, 180)
HOUR = Range(0, 23)
MONEY = Range(0, 10**7)
VEHICLES = Range(0, 10**7)
REPAIR_MINUTES = Range(0, 1440)
WAIT_MINUTES = Range(0, 1440)
SKILL_LEVEL = Range(1, 9)
FINES = Range(0, 10**6)
HOURS = Range(0.1, 10_000)
ALL_LANES = 99  # as the lanes that a fault stops: the whole camera, however many it has
LANES, LANES_DOWN = Range(1, ALL_LANES), Range(0, ALL_LANES)

WEEKDAYS = RegexValidator(r"^[1-7]*\Z", _("Give days as digits, from 1 for Monday to 7 for Sunday."))

YEARS = range(1990, 2100)


def validate_year(value: date) -> None:
    """Catches a mistyped year, and keeps sums of dates far from the calendar's ends."""
    if value.year not in YEARS:
        raise ValidationError(_("The year must be from 1990 to 2099."))


def changed_copy(row: Row, texts: Mapping[str, str]) -> Row:
    changed = copy(row)
    for name, text in texts.items():
        field: Any = row._meta.get_field(name)
        setattr(changed, name, field.to_python(text))
    return changed


def switched_on(is_on: bool, since: datetime | None) -> datetime | None:
    """Since when, for a rule that leaves the past as it was."""
    return (since or timezone.now()) if is_on else None


Position = tuple[float, float]  # latitude, longitude
RepairKey = tuple[int, int]  # the ids of a camera and a fault type: however many faults share them, it is one repair


def task_key(camera: int, routine: int) -> RepairKey:
    """A task is followed through plans and visits as a repair is. Its sign keeps the two apart."""
    return camera, -routine


class DayKind(models.IntegerChoices):
    WEEKDAY = 0, _("Weekday")
    SATURDAY = 1, _("Saturday")
    SUNDAY = 2, _("Sunday or holiday")


class Placed(models.Model):
    latitude = models.FloatField(
        _("latitude"), validators=LATITUDE.validators, help_text=_("Degrees; negative south of the equator.")
    )
    longitude = models.FloatField(
        _("longitude"), validators=LONGITUDE.validators, help_text=_("Degrees; negative west of Greenwich.")
    )

    class Meta:
        abstract = True
        constraints = (
            *LATITUDE.holds("latitude"),
            *LONGITUDE.holds("longitude"),
            models.CheckConstraint(
                condition=~Q(latitude=0, longitude=0),
                name="%(class)s_has_position",
                violation_error_message=_("Latitude and longitude are both 0, which is in the ocean."),
            ),
        )

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude


class Hourly(models.Model):
    day_kind = models.PositiveSmallIntegerField(
        _("kind of day"), choices=DayKind, default=DayKind.WEEKDAY, help_text=_("Public holidays count as Sundays.")
    )
    hour = models.PositiveSmallIntegerField(
        _("hour"), validators=HOUR.validators, help_text=_("0 to 23, local time: 8 is from 08:00 to 09:00.")
    )

    class Meta:
        abstract = True
        constraints = (*HOUR.holds("hour"), *Range(0, 2).holds("day_kind"))

    def __str__(self) -> str:
        return f"{self.get_day_kind_display()} {self.hour:02}:00"
