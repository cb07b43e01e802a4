from datetime import date, datetime, time
from typing import Any, Self
from zoneinfo import ZoneInfo, available_timezones

from babel.numbers import is_currency
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from dispatch.models.fields import HOURS, MONEY, VEHICLES, WEEKDAYS, Range, changed_copy, switched_on

SHARE = Range(0, 1)
PERCENT = Range(0, 100)
MULTIPLIER = Range(0.01, 1000)
DETOUR = Range(1, 5)
SPEED = Range(1, 200)
PROOF_SECONDS = Range(1, 3600)
WARNING_DAYS = Range(0, 366)
PHOTO_DAYS = Range(7, 10_000)

# Placeholders, so that an installation can plan before it knows its contract. Pages flag each one in use.
FINE_TERMS = ("fines_per_vehicle", "fine_value", "company_share")
DEFAULT_TERMS = {"fines_per_vehicle": 0.002, "fine_value": 130.0, "company_share": 0.2, "default_daily_traffic": 15000}


class Priority(models.IntegerChoices):
    LOW = 0, _("Low")
    NORMAL = 1, _("Normal")
    HIGH = 2, _("High")
    URGENT = 3, _("Urgent")


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(_("This is not a time zone. Use a name such as America/Sao_Paulo."))


def validate_currency(code: str) -> None:
    if not is_currency(code):
        raise ValidationError(_("This is not a currency code. Use three capitals, such as BRL."))


def _multiplier(label: StrOrPromise, default: float) -> "models.FloatField[float, float]":
    help_text = _("Multiplies such a fault's loss when routes are chosen, never in the money shown.")
    return models.FloatField(label, default=default, validators=MULTIPLIER.validators, help_text=help_text)


class Region(models.Model):
    """One contract or city."""

    class Travel(models.TextChoices):
        AUTOMATIC = "", _("OSRM if it is set up, else straight lines")
        STRAIGHT = "straight", _("Straight lines")
        OSRM = "osrm", _("OSRM")
        GOOGLE = "google", _("Google Routes")
        TABLE = "table", _("The company's own table")

    name = models.CharField(_("name"), max_length=100, unique=True, help_text=_("The city or the contract."))
    slug = models.SlugField(_("short name"), unique=True, help_text=_("Used in addresses and on the command line."))
    time_zone = models.CharField(
        _("time zone"), max_length=64, default="UTC", validators=[validate_time_zone],
        help_text=_("All of the region's times are shown and read in it."),
    )  # fmt: skip
    currency = models.CharField(
        _("currency"), max_length=3, blank=True, validators=[validate_currency], help_text=_("A code such as BRL.")
    )
    invented = models.BooleanField(
        _("invented data"), default=False, help_text=_("Labels every page and export of this region as invented.")
    )

    working_days = models.CharField(
        _("working days"), max_length=7, default="12345", validators=[WEEKDAYS],
        help_text=_("The days on which a plan is made by itself."),
    )  # fmt: skip
    extra_days = models.CharField(
        _("also planned on"), max_length=7, blank=True, validators=[WEEKDAYS],
        help_text=_("Days that get a plan too, though the contract's deadlines do not count them as working days."),
    )  # fmt: skip
    country = models.CharField(
        _("country"), max_length=2, blank=True, help_text=_("A code such as BR. Its public holidays are not worked.")
    )
    subdivision = models.CharField(
        _("state or province"), max_length=40, blank=True, help_text=_("A code such as RJ, for its own holidays.")
    )
    optional_holidays = models.BooleanField(
        _("optional holidays too"), default=False, help_text=_("Such as Carnival and Corpus Christi in Brazil.")
    )
    planning_time = models.TimeField(
        _("planning time"), default=time(6, 30), help_text=_("Local time at which each working day's plan is made.")
    )
    next_roster = models.JSONField(null=True, editable=False)  # see `dispatch.work.next_roster`
    auto_publish = models.BooleanField(
        _("publish the morning plan"), default=True, help_text=_("Sends it to technicians without waiting for anyone.")
    )
    auto_replan = models.BooleanField(
        _("propose replans automatically"), default=False,
        help_text=_("After a new fault, an overrun or an absence. A dispatcher still publishes the proposal."),
    )  # fmt: skip
    autopilot = models.BooleanField(
        _("autopilot"), default=False,
        help_text=_("Replans and publishes by itself after a new fault, a recovery, an absence or a change of pace."),
    )  # fmt: skip
    autopilot_paused_for = models.DateField(null=True, editable=False)  # the date of a day's plans
    replan_min_gain = models.FloatField(
        _("least gain worth a reshuffle"), default=3, validators=PERCENT.validators,
        help_text=_("Percent of the loss still ahead. For less, stops keep their technician and their order."),
    )  # fmt: skip
    prove_up_to = models.PositiveIntegerField(
        _("prove plans of up to"),
        default=60,
        help_text=_("Broken cameras. A bigger day gets only a bound, in less time. 0 turns both off."),
    )
    proof_seconds = models.PositiveIntegerField(
        _("time limit of a proof"), default=30, validators=PROOF_SECONDS.validators, help_text=_("Seconds.")
    )
    suggest_waiting = models.BooleanField(
        _("suggest where to wait"), default=False,
        help_text=_("Shows technicians who have run out of work where the next faults are expected."),
    )  # fmt: skip

    fines_per_vehicle = models.FloatField(
        _("fines per vehicle"), null=True, blank=True, validators=SHARE.validators,
        help_text=_("Used while no camera has fines of its own. If this is empty, 0.002 (two in 1,000) is assumed."),
    )  # fmt: skip
    fine_value = models.FloatField(
        _("value of a fine"), null=True, blank=True, validators=MONEY.validators,
        help_text=_("Money. 130 is assumed if this is empty."),
    )  # fmt: skip
    company_share = models.FloatField(
        _("the company's share"), null=True, blank=True, validators=SHARE.validators,
        help_text=_("From 0 to 1. 0.2 is assumed if this is empty, unless there is only a fee."),
    )  # fmt: skip
    fee_per_lane_month = models.FloatField(
        _("fee per lane and month"), default=0, validators=MONEY.validators,
        help_text=_("Money that the contract pays. Each minute of downtime forfeits its share of that month's."),
    )  # fmt: skip
    penalty_per_hour = models.FloatField(
        _("penalty per hour"), default=0, validators=MONEY.validators,
        help_text=_("Money that the contract charges for each hour that a camera is down."),
    )  # fmt: skip
    default_daily_traffic = models.FloatField(
        _("default daily traffic"), null=True, blank=True, validators=VEHICLES.validators,
        help_text=_("Vehicles a day, used while no camera has traffic data. 15,000 is assumed if this is empty."),
    )  # fmt: skip
    repair_deadline_hours = models.FloatField(
        _("repair deadline"), null=True, blank=True, validators=HOURS.validators,
        help_text=_("Hours from a fault's report that the contract allows. Empty if it sets none."),
    )  # fmt: skip
    deadline_in_working_hours = models.BooleanField(
        _("only working hours count"),
        default=False,
        help_text=_("The deadline's clock stops at night and on days off."),
    )
    working_hours_start = models.TimeField(
        _("working hours start"), default=time(8), help_text=_("Local time. For deadlines that count working hours.")
    )
    working_hours_end = models.TimeField(
        _("working hours end"),
        default=time(17),
        help_text=_("Local time. If it is not after the start, the next day's."),
    )
    late_penalty_per_hour = models.FloatField(
        _("late penalty"), default=0, validators=MONEY.validators,
        help_text=_("Money for each hour that a camera still has a fault after its repair deadline."),
    )  # fmt: skip

    verification_warning_days = models.PositiveSmallIntegerField(
        _("warn of a verification"), default=30, validators=WARNING_DAYS.validators,
        help_text=_("Days before it lapses, from which the board says so."),
    )  # fmt: skip
    lapsed_is_down = models.BooleanField(
        _("a lapsed camera counts as down"), default=False,
        help_text=_("From now on it loses, and the statement charges it, until its new certificate is entered."),
    )  # fmt: skip
    lapsed_is_down_since = models.DateTimeField(null=True, editable=False)

    photo_days = models.PositiveSmallIntegerField(
        _("keep photos for"), null=True, blank=True, validators=PHOTO_DAYS.validators,
        help_text=_("Days. Older photos are deleted for good, and their notes stay. Empty keeps them all."),
    )  # fmt: skip

    low_multiplier = _multiplier(_("low priority"), 0.5)
    normal_multiplier = _multiplier(_("normal priority"), 1)
    high_multiplier = _multiplier(_("high priority"), 2)
    urgent_multiplier = _multiplier(_("urgent priority"), 5)
    priority_ages_hours = models.FloatField(
        _("raise priority after"), null=True, blank=True, validators=HOURS.validators,
        help_text=_("Hours of waiting after which a fault moves up a level, and again. Empty for never."),
    )  # fmt: skip

    travel = models.CharField(
        _("travel times"), max_length=10, choices=Travel, default=Travel.AUTOMATIC, blank=True,
        help_text=_("Legs that the provider cannot give are estimated from straight lines."),
    )  # fmt: skip
    detour_factor = models.FloatField(
        _("detour factor"), default=1.4, validators=DETOUR.validators,
        help_text=_("Road distance divided by straight-line distance."),
    )  # fmt: skip
    speed_kmh = models.FloatField(
        _("speed"), default=35, validators=SPEED.validators, help_text=_("km/h, for straight-line estimates.")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("region"), _("regions")
        ordering = ("name",)
        constraints = (
            *SHARE.holds("fines_per_vehicle", "company_share"),
            *MONEY.holds("fine_value", "penalty_per_hour", "late_penalty_per_hour", "fee_per_lane_month"),
            *VEHICLES.holds("default_daily_traffic"),
            *HOURS.holds("repair_deadline_hours", "priority_ages_hours"),
            *MULTIPLIER.holds("low_multiplier", "normal_multiplier", "high_multiplier", "urgent_multiplier"),
            *PERCENT.holds("replan_min_gain"),
            *PROOF_SECONDS.holds("proof_seconds"),
            *WARNING_DAYS.holds("verification_warning_days"),
            *PHOTO_DAYS.holds("photo_days"),
            *DETOUR.holds("detour_factor"),
            *SPEED.holds("speed_kmh"),
        )

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.lapsed_is_down_since = switched_on(self.lapsed_is_down, self.lapsed_is_down_since)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        import holidays

        calendars = holidays.list_supported_countries()
        self.country, self.subdivision = self.country.upper(), self.subdivision.strip()
        if self.country and self.country not in calendars:
            raise ValidationError({"country": _("No holiday calendar is known for this country.")})
        if self.subdivision and self.subdivision not in (known := calendars.get(self.country, [])):
            raise ValidationError({"subdivision": _("Use one of these, or none: %s") % ", ".join(known)})
        if self.travel == self.Travel.OSRM and not settings.OSRM_URL:
            raise ValidationError({"travel": _("Set %s on the server first.") % "DISPATCH_OSRM_URL"})
        if self.travel == self.Travel.GOOGLE and not settings.GOOGLE_KEY:
            raise ValidationError({"travel": _("Set %s on the server first.") % "DISPATCH_GOOGLE_KEY"})

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def date_at(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def today(self) -> date:
        return self.date_at(timezone.now())

    @property
    def planned_days(self) -> str:
        return "".join(sorted({*self.working_days, *self.extra_days}))

    def roster_on(self, day: date) -> dict[str, Any] | None:
        """The one that is waiting, if it holds by then."""
        return self.next_roster if self.next_roster and self.next_roster["since"] <= day.isoformat() else None

    def as_on(self, day: date) -> Self:
        roster = self.roster_on(day)
        return changed_copy(self, roster["region"]) if roster else self

    def term(self, name: str) -> float:
        value = getattr(self, name)
        return float(DEFAULT_TERMS[name] if value is None else value)

    @property
    def assumed_terms(self) -> list[str]:
        """Those that the money shown rests on, and that nobody has entered."""
        missing = [name for name in FINE_TERMS if getattr(self, name) is None]
        if self.company_share == 0 or (self.fee_per_lane_month and len(missing) == len(FINE_TERMS)):
            return []
        if "fines_per_vehicle" in missing and self.cameras.exclude(daily_fines=None).exists():
            missing.remove("fines_per_vehicle")
        return missing

    def multiplier(self, priority: int) -> float:
        return (self.low_multiplier, self.normal_multiplier, self.high_multiplier, self.urgent_multiplier)[priority]

    def lock(self) -> None:
        """Within a transaction, makes all who change this region's plans or record its work take turns."""
        list(Region.objects.select_for_update(no_key=True).filter(pk=self.pk).values_list("pk"))
