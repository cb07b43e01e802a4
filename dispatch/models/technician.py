from datetime import date, time
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from dispatch.models.fields import (
    LATITUDE,
    LONGITUDE,
    MONEY,
    SKILL_LEVEL,
    WEEKDAYS,
    Placed,
    Position,
    Range,
    changed_copy,
)
from dispatch.models.region import Region

BREAK_MINUTES = Range(0, 240)
OVERTIME_MINUTES = Range(0, 180)


class Skill(models.Model):
    region = models.ForeignKey(Region, models.CASCADE, related_name="skills", verbose_name=_("region"))
    name = models.CharField(_("name"), max_length=50, help_text=_("Such as optics or electrical."))

    class Meta:
        verbose_name, verbose_name_plural = _("skill"), _("skills")
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=("region", "name"), name="skill_name_once"),)

    def __str__(self) -> str:
        return self.name


class SkillLevel(models.Model):
    skill = models.ForeignKey(Skill, models.CASCADE, related_name="+", verbose_name=_("skill"))
    level = models.PositiveSmallIntegerField(
        _("level"), default=1, validators=SKILL_LEVEL.validators, help_text=_("1 to 9. A level covers all below it.")
    )

    class Meta:
        abstract = True
        constraints = tuple(SKILL_LEVEL.holds("level"))

    def __str__(self) -> str:
        return f"{self.skill} {self.level}"


class Technician(Placed):
    """One person, or one van's team. The position is where the shift starts."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="technicians", verbose_name=_("region"))
    name = models.CharField(_("name"), max_length=100, help_text=_("A person, or a van's team."))
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="technicians",
        verbose_name=_("login"), help_text=_("The user who sees this route on their phone."),
    )  # fmt: skip
    returns = models.BooleanField(
        _("must be back by the end of the shift"), default=True,
        help_text=_("If not, the day ends at the last repair."),
    )  # fmt: skip
    end_latitude = models.FloatField(
        _("end latitude"), null=True, blank=True, validators=LATITUDE.validators,
        help_text=_("Degrees. Empty if the day ends where it starts."),
    )  # fmt: skip
    end_longitude = models.FloatField(
        _("end longitude"), null=True, blank=True, validators=LONGITUDE.validators,
        help_text=_("Degrees. Empty if the day ends where it starts."),
    )  # fmt: skip
    shift_start = models.TimeField(_("shift start"), default=time(8), help_text=_("Local time."))
    shift_end = models.TimeField(
        _("shift end"), default=time(17), help_text=_("Local time. If it is before the start, it is on the next day.")
    )
    working_days = models.CharField(
        _("working days"), max_length=7, blank=True, validators=[WEEKDAYS],
        help_text=_("Leave empty for every day that is planned."),
    )  # fmt: skip
    break_minutes = models.PositiveSmallIntegerField(
        _("break"), default=0, validators=BREAK_MINUTES.validators, help_text=_("Minutes. 0 for no break.")
    )
    break_earliest = models.TimeField(_("break starts from"), default=time(11, 30), help_text=_("Local time."))
    break_latest = models.TimeField(_("break starts by"), default=time(13, 30), help_text=_("Local time."))
    drive_cost_per_hour = models.FloatField(
        _("cost of an hour's driving"), default=0, validators=MONEY.validators,
        help_text=_("Fuel and wear, for the distance of an hour on free roads. 0 if it need not count."),
    )  # fmt: skip
    overtime_minutes = models.PositiveSmallIntegerField(
        _("overtime allowed"), default=0, validators=OVERTIME_MINUTES.validators,
        help_text=_("Minutes after the shift, up to 180. They are planned only when that saves more than they cost."),
    )  # fmt: skip
    overtime_cost_per_hour = models.FloatField(
        _("cost of an hour's overtime"), default=0, validators=MONEY.validators,
        help_text=_("Counted by the minute. With 0, the overtime allowed is used as freely as the shift."),
    )  # fmt: skip
    call_out_cost = models.FloatField(
        _("cost of a call-out"), default=0, validators=MONEY.validators,
        help_text=_("Above 0, they are on call during the shift: sent only when that saves more. Paid once a day."),
    )  # fmt: skip
    active = models.BooleanField(
        _("employed"), default=True, help_text=_("Someone who has left is in no plan, but keeps their history.")
    )

    class Meta:
        verbose_name, verbose_name_plural = _("technician"), _("technicians")
        ordering = ("name",)
        constraints = (
            *Placed.Meta.constraints,
            *LATITUDE.holds("end_latitude"),
            *LONGITUDE.holds("end_longitude"),
            *BREAK_MINUTES.holds("break_minutes"),
            *OVERTIME_MINUTES.holds("overtime_minutes"),
            *MONEY.holds("drive_cost_per_hour", "overtime_cost_per_hour", "call_out_cost"),
            models.UniqueConstraint(fields=("region", "name"), name="technician_name_once"),
            models.UniqueConstraint(fields=("region", "user"), name="technician_user_once"),
            models.CheckConstraint(
                condition=~Q(shift_start=F("shift_end")),
                name="technician_shift_has_length",
                violation_error_message=_("The shift must not end at the time that it starts."),
            ),
            models.CheckConstraint(
                condition=Q(end_latitude=None, end_longitude=None)
                | Q(end_latitude__isnull=False, end_longitude__isnull=False),
                name="technician_end_is_whole",
                violation_error_message=_("Give both the end latitude and the end longitude, or neither."),
            ),
            models.CheckConstraint(
                condition=Q(break_minutes=0)
                | Q(
                    shift_start__lte=F("break_earliest"),
                    break_earliest__lte=F("break_latest"),
                    break_latest__lt=F("shift_end"),
                )
                | (  # on a night shift, each end of the window lies before midnight or after it
                    Q(shift_end__lt=F("shift_start"))
                    & (Q(break_earliest__gte=F("shift_start")) | Q(break_earliest__lt=F("shift_end")))
                    & (Q(break_latest__gte=F("shift_start")) | Q(break_latest__lt=F("shift_end")))
                ),
                name="technician_break_in_shift",
                violation_error_message=_("The break must start within the shift, with the earlier time first."),
            ),
        )

    def __str__(self) -> str:
        return self.name

    def as_on(self, day: date, region: Region) -> Self:
        """With the hours of a new roster, if one holds by then and nobody has changed theirs since it was chosen."""
        roster, key = region.roster_on(day), str(self.pk)
        is_theirs = roster and roster["before"].get(key) == self.timetable
        return changed_copy(self, roster["technicians"][key]) if roster and is_theirs else self

    @property
    def timetable(self) -> str:
        clocks = self.shift_start, self.shift_end, self.break_earliest, self.break_latest
        return " ".join([*map(str, clocks), self.working_days])

    @property
    def end_position(self) -> Position | None:
        if not self.returns:
            return None
        if self.end_latitude is None or self.end_longitude is None:
            return self.position
        return self.end_latitude, self.end_longitude


class TechnicianSkill(SkillLevel):
    technician = models.ForeignKey(Technician, models.CASCADE, related_name="skills")

    class Meta:
        verbose_name, verbose_name_plural = _("skill"), _("skills")
        constraints = (
            *SkillLevel.Meta.constraints,
            models.UniqueConstraint(fields=("technician", "skill"), name="technicianskill_once"),
        )


class ShiftChange(models.Model):
    """One day's own hours. What is empty is as usual."""

    technician = models.ForeignKey(Technician, models.CASCADE, related_name="shift_changes")
    date = models.DateField()  # on which the usual shift starts
    starts_at = models.DateTimeField(null=True)
    ends_at = models.DateTimeField(null=True)
    overtime_minutes = models.PositiveSmallIntegerField(null=True)

    class Meta:
        constraints = (
            *OVERTIME_MINUTES.holds("overtime_minutes"),
            models.UniqueConstraint(fields=("technician", "date"), name="shiftchange_once"),
        )

    def __str__(self) -> str:
        return f"{self.technician} {self.date}"


class Absence(models.Model):
    technician = models.ForeignKey(Technician, models.CASCADE, related_name="absences")
    first_day = models.DateField(_("first day"), help_text=_("The first day off."))
    last_day = models.DateField(_("last day"), help_text=_("The last day off, included."))

    class Meta:
        verbose_name, verbose_name_plural = _("absence"), _("absences")
        ordering = ("-first_day",)
        constraints = (
            models.CheckConstraint(
                condition=Q(first_day__lte=F("last_day")),
                name="absence_runs_forwards",
                violation_error_message=_("The last day must not be before the first."),
            ),
        )

    def __str__(self) -> str:
        return f"{self.first_day} – {self.last_day}"
