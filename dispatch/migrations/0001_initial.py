import datetime
import dispatch.models.fields
import dispatch.models.region
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="The system that will use it.", max_length=100, verbose_name="name"),
                ),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name="made at"),
                ),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked at")),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="BilledElements",
            fields=[
                ("minute", models.DateTimeField(primary_key=True, serialize=False)),
                ("count", models.PositiveIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="CachedPlace",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("provider", models.CharField(max_length=40)),
                ("position", models.CharField(max_length=24)),
                ("snap_metres", models.FloatField(default=0)),
                ("targets", models.BinaryField(default=b"")),
                ("seconds", models.BinaryField(default=b"")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("position", "provider"), name="cachedplace_once")],
            },
        ),
        migrations.CreateModel(
            name="CachedShape",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("origin", models.CharField(max_length=24)),
                ("target", models.CharField(db_index=True, max_length=24)),
                ("points", models.JSONField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("origin", "target"), name="cachedshape_once")],
            },
        ),
        migrations.CreateModel(
            name="Region",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="The city or the contract.", max_length=100, unique=True, verbose_name="name"
                    ),
                ),
                (
                    "slug",
                    models.SlugField(
                        help_text="Used in addresses and on the command line.", unique=True, verbose_name="short name"
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        default="UTC",
                        help_text="All of the region's times are shown and read in it.",
                        max_length=64,
                        validators=[dispatch.models.region.validate_time_zone],
                        verbose_name="time zone",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        blank=True,
                        help_text="A code such as BRL.",
                        max_length=3,
                        validators=[dispatch.models.region.validate_currency],
                        verbose_name="currency",
                    ),
                ),
                (
                    "invented",
                    models.BooleanField(
                        default=False,
                        help_text="Labels every page and export of this region as invented.",
                        verbose_name="invented data",
                    ),
                ),
                (
                    "working_days",
                    models.CharField(
                        default="12345",
                        help_text="The days on which a plan is made by itself.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-7]*\\Z", "Give days as digits, from 1 for Monday to 7 for Sunday."
                            )
                        ],
                        verbose_name="working days",
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        help_text="A code such as BR. Its public holidays are not worked.",
                        max_length=2,
                        verbose_name="country",
                    ),
                ),
                (
                    "subdivision",
                    models.CharField(
                        blank=True,
                        help_text="A code such as RJ, for its own holidays.",
                        max_length=40,
                        verbose_name="state or province",
                    ),
                ),
                (
                    "planning_time",
                    models.TimeField(
                        default=datetime.time(6, 30),
                        help_text="Local time at which each working day's plan is made.",
                        verbose_name="planning time",
                    ),
                ),
                (
                    "auto_publish",
                    models.BooleanField(
                        default=True,
                        help_text="Sends it to technicians without waiting for anyone.",
                        verbose_name="publish the morning plan",
                    ),
                ),
                (
                    "auto_replan",
                    models.BooleanField(
                        default=False,
                        help_text="After a new fault, an overrun or an absence. A dispatcher still publishes the proposal.",
                        verbose_name="propose replans automatically",
                    ),
                ),
                (
                    "replan_min_gain",
                    models.FloatField(
                        default=3,
                        help_text="Percent of the loss still ahead. For less, stops keep their technician and their order.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="least gain worth a reshuffle",
                    ),
                ),
                (
                    "prove_up_to",
                    models.PositiveIntegerField(
                        default=60, help_text="Broken cameras. 0 turns proofs off.", verbose_name="prove plans of up to"
                    ),
                ),
                (
                    "proof_seconds",
                    models.PositiveIntegerField(
                        default=30,
                        help_text="Seconds.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3600),
                        ],
                        verbose_name="time limit of a proof",
                    ),
                ),
                (
                    "suggest_waiting",
                    models.BooleanField(
                        default=False,
                        help_text="Shows technicians who have run out of work where the next faults are expected.",
                        verbose_name="suggest where to wait",
                    ),
                ),
                (
                    "fines_per_vehicle",
                    models.FloatField(
                        blank=True,
                        help_text="0.002 is two fines per thousand vehicles, and is assumed if this is empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="fines per vehicle",
                    ),
                ),
                (
                    "fine_value",
                    models.FloatField(
                        blank=True,
                        help_text="Money. 130 is assumed if this is empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="value of a fine",
                    ),
                ),
                (
                    "company_share",
                    models.FloatField(
                        blank=True,
                        help_text="From 0 to 1. 0.2 is assumed if this is empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="the company's share",
                    ),
                ),
                (
                    "penalty_per_hour",
                    models.FloatField(
                        default=0,
                        help_text="Money that the contract charges for each hour that a camera is down.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="penalty per hour",
                    ),
                ),
                (
                    "default_daily_traffic",
                    models.FloatField(
                        blank=True,
                        help_text="Vehicles a day, used while no camera has traffic data. 15,000 is assumed if this is empty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="default daily traffic",
                    ),
                ),
                (
                    "repair_deadline_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Hours from a fault's report that the contract allows. Empty if it sets none.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="repair deadline",
                    ),
                ),
                (
                    "late_penalty_per_hour",
                    models.FloatField(
                        default=0,
                        help_text="Money for each hour that a camera is still down after the repair deadline.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="late penalty",
                    ),
                ),
                (
                    "low_multiplier",
                    models.FloatField(
                        default=0.5,
                        help_text="Multiplies such a fault's loss when routes are chosen, never in the money shown.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="low priority",
                    ),
                ),
                (
                    "normal_multiplier",
                    models.FloatField(
                        default=1,
                        help_text="Multiplies such a fault's loss when routes are chosen, never in the money shown.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="normal priority",
                    ),
                ),
                (
                    "high_multiplier",
                    models.FloatField(
                        default=2,
                        help_text="Multiplies such a fault's loss when routes are chosen, never in the money shown.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="high priority",
                    ),
                ),
                (
                    "urgent_multiplier",
                    models.FloatField(
                        default=5,
                        help_text="Multiplies such a fault's loss when routes are chosen, never in the money shown.",
                        validators=[
                            django.core.validators.MinValueValidator(0.01),
                            django.core.validators.MaxValueValidator(1000),
                        ],
                        verbose_name="urgent priority",
                    ),
                ),
                (
                    "priority_ages_hours",
                    models.FloatField(
                        blank=True,
                        help_text="Hours of waiting after which a fault moves up a level, and again. Empty for never.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="raise priority after",
                    ),
                ),
                (
                    "travel",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("", "OSRM if it is set up, else straight lines"),
                            ("straight", "Straight lines"),
                            ("osrm", "OSRM"),
                            ("google", "Google Routes"),
                            ("table", "The company's own table"),
                        ],
                        default="",
                        help_text="Legs that the provider cannot give are estimated from straight lines.",
                        max_length=10,
                        verbose_name="travel times",
                    ),
                ),
                (
                    "detour_factor",
                    models.FloatField(
                        default=1.4,
                        help_text="Road distance divided by straight-line distance.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="detour factor",
                    ),
                ),
                (
                    "speed_kmh",
                    models.FloatField(
                        default=35,
                        help_text="km/h, for straight-line estimates.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(200),
                        ],
                        verbose_name="speed",
                    ),
                ),
            ],
            options={
                "verbose_name": "region",
                "verbose_name_plural": "regions",
                "ordering": ("name",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("fines_per_vehicle__range", (0, 1))), name="region_fines_per_vehicle_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("company_share__range", (0, 1))), name="region_company_share_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("fine_value__range", (0, 10000000))), name="region_fine_value_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("penalty_per_hour__range", (0, 10000000))),
                        name="region_penalty_per_hour_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("late_penalty_per_hour__range", (0, 10000000))),
                        name="region_late_penalty_per_hour_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("default_daily_traffic__range", (0, 10000000))),
                        name="region_default_daily_traffic_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_deadline_hours__range", (0.1, 10000))),
                        name="region_repair_deadline_hours_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("priority_ages_hours__range", (0.1, 10000))),
                        name="region_priority_ages_hours_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("low_multiplier__range", (0.01, 1000))), name="region_low_multiplier_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("normal_multiplier__range", (0.01, 1000))),
                        name="region_normal_multiplier_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("high_multiplier__range", (0.01, 1000))),
                        name="region_high_multiplier_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("urgent_multiplier__range", (0.01, 1000))),
                        name="region_urgent_multiplier_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("replan_min_gain__range", (0, 100))), name="region_replan_min_gain_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("proof_seconds__range", (1, 3600))), name="region_proof_seconds_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("detour_factor__range", (1, 5))), name="region_detour_factor_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("speed_kmh__range", (1, 200))), name="region_speed_kmh_range"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Preference",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="preference",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("language", models.CharField(max_length=10, verbose_name="language")),
            ],
        ),
        migrations.CreateModel(
            name="Pulse",
            fields=[
                ("part", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Camera",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "latitude",
                    models.FloatField(
                        help_text="Degrees; negative south of the equator.",
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(
                        help_text="Degrees; negative west of Greenwich.",
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="longitude",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cameras",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="How fault reports name this camera.", max_length=100, verbose_name="code"
                    ),
                ),
                (
                    "name",
                    models.CharField(blank=True, help_text="Usually its address.", max_length=255, verbose_name="name"),
                ),
                (
                    "other_codes",
                    models.TextField(
                        blank=True,
                        help_text="Its lanes' codes, separated by |. Fault reports may use any of them.",
                        verbose_name="other codes",
                    ),
                ),
                (
                    "daily_traffic",
                    models.FloatField(
                        blank=True,
                        help_text="Vehicles a day, over all lanes. Hourly traffic weights take its place where they exist.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="daily traffic",
                    ),
                ),
                (
                    "loss_per_hour",
                    models.FloatField(
                        blank=True,
                        help_text="Money. If given, it replaces the whole sum from traffic, fines and penalty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="loss per hour",
                    ),
                ),
                (
                    "active",
                    models.BooleanField(
                        default=True,
                        help_text="A camera out of service is in no plan, but keeps its history.",
                        verbose_name="in service",
                    ),
                ),
            ],
            options={
                "verbose_name": "camera",
                "verbose_name_plural": "cameras",
                "ordering": ("code",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("latitude__range", (-90, 90))), name="camera_latitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("longitude__range", (-180, 180))), name="camera_longitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("latitude", 0), ("longitude", 0), _negated=True),
                        name="camera_has_position",
                        violation_error_message="Latitude and longitude are both 0, which is in the ocean.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("daily_traffic__range", (0, 10000000))), name="camera_daily_traffic_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("loss_per_hour__range", (0, 10000000))), name="camera_loss_per_hour_range"
                    ),
                    models.UniqueConstraint(fields=("region", "code"), name="camera_code_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Congestion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "day_kind",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Weekday"), (1, "Saturday"), (2, "Sunday or holiday")],
                        default=0,
                        help_text="Public holidays count as Sundays.",
                        verbose_name="kind of day",
                    ),
                ),
                (
                    "hour",
                    models.PositiveSmallIntegerField(
                        help_text="0 to 23, local time: 8 is from 08:00 to 09:00.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(23),
                        ],
                        verbose_name="hour",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="congestion", to="dispatch.region"
                    ),
                ),
                (
                    "factor",
                    models.FloatField(
                        default=1,
                        help_text="1.5 makes drives in this hour 50% longer.",
                        validators=[
                            django.core.validators.MinValueValidator(0.1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="factor",
                    ),
                ),
            ],
            options={
                "verbose_name": "congestion factor",
                "verbose_name_plural": "congestion factors",
                "ordering": ("day_kind", "hour"),
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("hour__range", (0, 23))), name="congestion_hour_range"),
                    models.CheckConstraint(
                        condition=models.Q(("day_kind__range", (0, 2))), name="congestion_day_kind_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("factor__range", (0.1, 10))), name="congestion_factor_range"
                    ),
                    models.UniqueConstraint(fields=("region", "day_kind", "hour"), name="congestion_hour_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="FaultType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fault_types",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                ("name", models.CharField(help_text="Such as Dirty lens.", max_length=100, verbose_name="name")),
                (
                    "repair_minutes",
                    models.FloatField(
                        default=30,
                        help_text="Minutes. Used until repairs of this type have been timed.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1440),
                        ],
                        verbose_name="default repair time",
                    ),
                ),
            ],
            options={
                "verbose_name": "fault type",
                "verbose_name_plural": "fault types",
                "ordering": ("name",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("repair_minutes__range", (0, 1440))), name="faulttype_repair_minutes_range"
                    ),
                    models.UniqueConstraint(fields=("region", "name"), name="faulttype_name_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCamera",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "latitude",
                    models.FloatField(
                        help_text="Degrees; negative south of the equator.",
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(
                        help_text="Degrees; negative west of Greenwich.",
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="longitude",
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="How fault reports name this camera.", max_length=100, verbose_name="code"
                    ),
                ),
                (
                    "name",
                    models.CharField(blank=True, help_text="Usually its address.", max_length=255, verbose_name="name"),
                ),
                (
                    "other_codes",
                    models.TextField(
                        blank=True,
                        help_text="Its lanes' codes, separated by |. Fault reports may use any of them.",
                        verbose_name="other codes",
                    ),
                ),
                (
                    "daily_traffic",
                    models.FloatField(
                        blank=True,
                        help_text="Vehicles a day, over all lanes. Hourly traffic weights take its place where they exist.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="daily traffic",
                    ),
                ),
                (
                    "loss_per_hour",
                    models.FloatField(
                        blank=True,
                        help_text="Money. If given, it replaces the whole sum from traffic, fines and penalty.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="loss per hour",
                    ),
                ),
                (
                    "active",
                    models.BooleanField(
                        default=True,
                        help_text="A camera out of service is in no plan, but keeps its history.",
                        verbose_name="in service",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical camera",
                "verbose_name_plural": "historical cameras",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalPlan",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                (
                    "state",
                    models.CharField(
                        choices=[("draft", "Draft"), ("published", "Published"), ("superseded", "Superseded")],
                        default="draft",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("optimized", "Optimized"),
                            ("replanned", "Replanned"),
                            ("edited", "Edited"),
                            ("manual", "Manual"),
                        ],
                        max_length=10,
                        verbose_name="source",
                    ),
                ),
                (
                    "why",
                    models.CharField(
                        choices=[
                            ("morning", "The morning plan"),
                            ("requested", "Asked for"),
                            ("changes", "The day changed"),
                            ("proof", "The proof found a better plan"),
                            ("by_hand", "Changed by hand"),
                            ("comparison", "The dispatcher's own plan"),
                        ],
                        max_length=10,
                        verbose_name="why",
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=200, verbose_name="note")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="made at")),
                ("published_at", models.DateTimeField(blank=True, null=True, verbose_name="published at")),
                ("orders", models.JSONField(default=dict, verbose_name="routes")),
                ("cost", models.FloatField(default=0, verbose_name="loss")),
                ("feasible", models.BooleanField(default=True, verbose_name="keeps every rule")),
                ("compared", models.BooleanField(default=False, verbose_name="counts as the manual plan")),
                (
                    "region",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="made by",
                    ),
                ),
                (
                    "publisher",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="published by",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical plan",
                "verbose_name_plural": "historical plans",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("administrator", "Administrator"),
                            ("dispatcher", "Dispatcher"),
                            ("technician", "Technician"),
                            ("viewer", "Viewer"),
                        ],
                        help_text="Administrators enter data, dispatchers plan, technicians see their own route, viewers only read.",
                        max_length=15,
                        verbose_name="role",
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
                "verbose_name_plural": "roles",
                "constraints": [models.UniqueConstraint(fields=("user", "region"), name="membership_once")],
            },
        ),
        migrations.CreateModel(
            name="MorningAlert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="dispatch.region"
                    ),
                ),
                ("date", models.DateField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("region", "date"), name="morningalert_once")],
            },
        ),
        migrations.CreateModel(
            name="Skill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="skills",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="Such as optics or electrical.", max_length=50, verbose_name="name"),
                ),
            ],
            options={
                "verbose_name": "skill",
                "verbose_name_plural": "skills",
                "ordering": ("name",),
                "constraints": [models.UniqueConstraint(fields=("region", "name"), name="skill_name_once")],
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="snapshots", to="dispatch.region"
                    ),
                ),
                ("date", models.DateField()),
                ("origin", models.DateTimeField(help_text="Minute 0.")),
                ("currency", models.CharField(blank=True, max_length=3)),
                ("crews", models.JSONField(help_text="In the optimizer's JSON form.")),
                ("jobs", models.JSONField(help_text="In the optimizer's JSON form.")),
                ("places", models.JSONField(help_text="Latitude and longitude of each row of the travel matrix.")),
                ("site_details", models.JSONField()),
                ("team_details", models.JSONField()),
                (
                    "settled_visits",
                    models.JSONField(default=list, help_text="Ids of the visits that were under way or over."),
                ),
                ("travel_source", models.CharField(max_length=10)),
                ("notices", models.JSONField(default=list, help_text="What the travel provider could not do.")),
                (
                    "digest",
                    models.CharField(
                        help_text="Of all the above and the matrix, to spot an unchanged day.", max_length=64
                    ),
                ),
                (
                    "lower_bound",
                    models.FloatField(help_text="No plan for this problem costs less, priorities included.", null=True),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["region", "date"], name="snapshot_day")],
            },
        ),
        migrations.CreateModel(
            name="Technician",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "latitude",
                    models.FloatField(
                        help_text="Degrees; negative south of the equator.",
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "longitude",
                    models.FloatField(
                        help_text="Degrees; negative west of Greenwich.",
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="longitude",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="technicians",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                ("name", models.CharField(help_text="A person, or a van's team.", max_length=100, verbose_name="name")),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        help_text="The user who sees this route on their phone.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="technicians",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
                (
                    "returns",
                    models.BooleanField(
                        default=True,
                        help_text="If not, the day ends at the last repair.",
                        verbose_name="must be back by the end of the shift",
                    ),
                ),
                (
                    "end_latitude",
                    models.FloatField(
                        blank=True,
                        help_text="Degrees. Empty if the day ends where it starts.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-90),
                            django.core.validators.MaxValueValidator(90),
                        ],
                        verbose_name="end latitude",
                    ),
                ),
                (
                    "end_longitude",
                    models.FloatField(
                        blank=True,
                        help_text="Degrees. Empty if the day ends where it starts.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="end longitude",
                    ),
                ),
                (
                    "shift_start",
                    models.TimeField(default=datetime.time(8, 0), help_text="Local time.", verbose_name="shift start"),
                ),
                (
                    "shift_end",
                    models.TimeField(
                        default=datetime.time(17, 0),
                        help_text="Local time. If it is before the start, it is on the next day.",
                        verbose_name="shift end",
                    ),
                ),
                (
                    "working_days",
                    models.CharField(
                        blank=True,
                        help_text="Leave empty for every day that is planned.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[1-7]*\\Z", "Give days as digits, from 1 for Monday to 7 for Sunday."
                            )
                        ],
                        verbose_name="working days",
                    ),
                ),
                (
                    "break_minutes",
                    models.PositiveSmallIntegerField(
                        default=0,
                        help_text="Minutes. 0 for no break.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(240),
                        ],
                        verbose_name="break",
                    ),
                ),
                (
                    "break_earliest",
                    models.TimeField(
                        default=datetime.time(11, 30), help_text="Local time.", verbose_name="break starts from"
                    ),
                ),
                (
                    "break_latest",
                    models.TimeField(
                        default=datetime.time(13, 30), help_text="Local time.", verbose_name="break starts by"
                    ),
                ),
                (
                    "active",
                    models.BooleanField(
                        default=True,
                        help_text="Someone who has left is in no plan, but keeps their history.",
                        verbose_name="employed",
                    ),
                ),
            ],
            options={
                "verbose_name": "technician",
                "verbose_name_plural": "technicians",
                "ordering": ("name",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("latitude__range", (-90, 90))), name="technician_latitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("longitude__range", (-180, 180))), name="technician_longitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("latitude", 0), ("longitude", 0), _negated=True),
                        name="technician_has_position",
                        violation_error_message="Latitude and longitude are both 0, which is in the ocean.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("end_latitude__range", (-90, 90))), name="technician_end_latitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("end_longitude__range", (-180, 180))), name="technician_end_longitude_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("break_minutes__range", (0, 240))), name="technician_break_minutes_range"
                    ),
                    models.UniqueConstraint(fields=("region", "name"), name="technician_name_once"),
                    models.UniqueConstraint(fields=("region", "user"), name="technician_user_once"),
                    models.CheckConstraint(
                        condition=models.Q(("shift_start", models.F("shift_end")), _negated=True),
                        name="technician_shift_has_length",
                        violation_error_message="The shift must not end at the time that it starts.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("end_latitude", None), ("end_longitude", None)),
                            models.Q(("end_latitude__isnull", False), ("end_longitude__isnull", False)),
                            _connector="OR",
                        ),
                        name="technician_end_is_whole",
                        violation_error_message="Give both the end latitude and the end longitude, or neither.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("break_minutes", 0),
                            models.Q(
                                ("break_earliest__lte", models.F("break_latest")),
                                ("break_latest__lt", models.F("shift_end")),
                                ("shift_start__lte", models.F("break_earliest")),
                            ),
                            models.Q(
                                ("shift_end__lt", models.F("shift_start")),
                                models.Q(
                                    ("break_earliest__gte", models.F("shift_start")),
                                    ("break_earliest__lt", models.F("shift_end")),
                                    _connector="OR",
                                ),
                                models.Q(
                                    ("break_latest__gte", models.F("shift_start")),
                                    ("break_latest__lt", models.F("shift_end")),
                                    _connector="OR",
                                ),
                            ),
                            _connector="OR",
                        ),
                        name="technician_break_in_shift",
                        violation_error_message="The break must start within the shift, with the earlier time first.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="TravelTime",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="travel_times",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        help_text="A camera's code, or a technician's name.", max_length=100, verbose_name="from"
                    ),
                ),
                (
                    "target",
                    models.CharField(
                        help_text="A camera's code, or a technician's name.", max_length=100, verbose_name="to"
                    ),
                ),
                (
                    "minutes",
                    models.FloatField(
                        help_text="In free-flowing traffic.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="minutes",
                    ),
                ),
            ],
            options={
                "verbose_name": "travel time",
                "verbose_name_plural": "travel times",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("minutes__range", (0, 10000))), name="traveltime_minutes_range"
                    ),
                    models.UniqueConstraint(fields=("region", "origin", "target"), name="traveltime_pair_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="uploads", to="dispatch.region"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("cameras", "Cameras"),
                            ("technicians", "Technicians"),
                            ("faults", "Faults"),
                            ("traffic", "Traffic counts"),
                            ("travel", "Travel times"),
                        ],
                        max_length=12,
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("headers", models.JSONField(default=list)),
                ("sample", models.JSONField(default=list)),
                ("options", models.JSONField(default=dict)),
                ("report", models.JSONField(null=True)),
                ("confirmed", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("imported_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ("-pk",),
            },
        ),
        migrations.CreateModel(
            name="TrafficWeight",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "day_kind",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Weekday"), (1, "Saturday"), (2, "Sunday or holiday")],
                        default=0,
                        help_text="Public holidays count as Sundays.",
                        verbose_name="kind of day",
                    ),
                ),
                (
                    "hour",
                    models.PositiveSmallIntegerField(
                        help_text="0 to 23, local time: 8 is from 08:00 to 09:00.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(23),
                        ],
                        verbose_name="hour",
                    ),
                ),
                (
                    "camera",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="traffic",
                        to="dispatch.camera",
                        verbose_name="camera",
                    ),
                ),
                (
                    "vehicles",
                    models.FloatField(
                        help_text="In this hour, over all lanes.",
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000000),
                        ],
                        verbose_name="vehicles",
                    ),
                ),
            ],
            options={
                "verbose_name": "traffic weight",
                "verbose_name_plural": "traffic weights",
                "ordering": ("camera_id", "day_kind", "hour"),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("hour__range", (0, 23))), name="trafficweight_hour_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("day_kind__range", (0, 2))), name="trafficweight_day_kind_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("vehicles__range", (0, 10000000))), name="trafficweight_vehicles_range"
                    ),
                    models.UniqueConstraint(fields=("camera", "day_kind", "hour"), name="trafficweight_hour_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="RequiredSkill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "skill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="dispatch.skill",
                        verbose_name="skill",
                    ),
                ),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 to 9. A level covers all below it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9),
                        ],
                        verbose_name="level",
                    ),
                ),
                (
                    "fault_type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="skills", to="dispatch.faulttype"
                    ),
                ),
            ],
            options={
                "verbose_name": "required skill",
                "verbose_name_plural": "required skills",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("level__range", (1, 9))), name="requiredskill_level_range"
                    ),
                    models.UniqueConstraint(fields=("fault_type", "skill"), name="requiredskill_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Matrix",
            fields=[
                (
                    "snapshot",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="dispatch.snapshot",
                    ),
                ),
                (
                    "ticks",
                    models.BinaryField(help_text="Little-endian 32-bit cells, row by row, compressed with zlib."),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="plans",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                ("revision", models.PositiveIntegerField(default=1, verbose_name="revision")),
                (
                    "snapshot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="plans", to="dispatch.snapshot"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[("draft", "Draft"), ("published", "Published"), ("superseded", "Superseded")],
                        default="draft",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("optimized", "Optimized"),
                            ("replanned", "Replanned"),
                            ("edited", "Edited"),
                            ("manual", "Manual"),
                        ],
                        max_length=10,
                        verbose_name="source",
                    ),
                ),
                (
                    "why",
                    models.CharField(
                        choices=[
                            ("morning", "The morning plan"),
                            ("requested", "Asked for"),
                            ("changes", "The day changed"),
                            ("proof", "The proof found a better plan"),
                            ("by_hand", "Changed by hand"),
                            ("comparison", "The dispatcher's own plan"),
                        ],
                        max_length=10,
                        verbose_name="why",
                    ),
                ),
                ("note", models.CharField(blank=True, max_length=200, verbose_name="note")),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="made by",
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="made at")),
                (
                    "publisher",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="published by",
                    ),
                ),
                ("published_at", models.DateTimeField(blank=True, null=True, verbose_name="published at")),
                ("orders", models.JSONField(default=dict, verbose_name="routes")),
                ("left_out", models.JSONField(default=list, verbose_name="left out")),
                ("cost", models.FloatField(default=0, verbose_name="loss")),
                ("deferred_cost", models.FloatField(default=0, verbose_name="of which from deferring")),
                ("objective", models.FloatField(default=0, verbose_name="loss weighted by priority")),
                ("feasible", models.BooleanField(default=True, verbose_name="keeps every rule")),
                ("compared", models.BooleanField(default=False, verbose_name="counts as the manual plan")),
            ],
            options={
                "verbose_name": "plan",
                "verbose_name_plural": "plans",
                "ordering": ("-date", "-version"),
                "constraints": [
                    models.UniqueConstraint(fields=("region", "date", "version"), name="plan_version_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("state", "published")),
                        fields=("region", "date"),
                        name="plan_one_published_a_day",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Absence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="absences", to="dispatch.technician"
                    ),
                ),
                ("first_day", models.DateField(help_text="The first day off.", verbose_name="first day")),
                ("last_day", models.DateField(help_text="The last day off, included.", verbose_name="last day")),
            ],
            options={
                "verbose_name": "absence",
                "verbose_name_plural": "absences",
                "ordering": ("-first_day",),
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("first_day__lte", models.F("last_day"))),
                        name="absence_runs_forwards",
                        violation_error_message="The last day must not be before the first.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Fault",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="faults",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "camera",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="faults",
                        to="dispatch.camera",
                        verbose_name="camera",
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="faults",
                        to="dispatch.faulttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "reported_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now,
                        help_text="When the camera went down, in local time.",
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="reported at",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True, help_text="For the technician.", max_length=2000, verbose_name="description"
                    ),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The monitoring system's own id. A report that repeats it is not stored twice.",
                        max_length=100,
                        verbose_name="sender's id",
                    ),
                ),
                (
                    "repair_minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Minutes. If empty, the mean of finished repairs of this type is used, or else its default.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1440),
                        ],
                        verbose_name="estimated repair time",
                    ),
                ),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Low"), (1, "Normal"), (2, "High"), (3, "Urgent")],
                        default=1,
                        help_text="The region sets each level's weight.",
                        verbose_name="priority",
                    ),
                ),
                (
                    "pinned_to",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only this technician may be sent.",
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="pinned_faults",
                        to="dispatch.technician",
                        verbose_name="pinned to",
                    ),
                ),
                (
                    "deadline",
                    models.DateTimeField(
                        blank=True,
                        help_text="No repair is planned to finish later, such as when a lane closure ends.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="hard deadline",
                    ),
                ),
                (
                    "hold_until",
                    models.DateField(
                        blank=True,
                        help_text="The first day on which it may be planned again.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="on hold until",
                    ),
                ),
                (
                    "hold_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("parts", "Awaiting parts"),
                            ("power", "Awaiting power"),
                            ("permit", "Awaiting a permit"),
                        ],
                        help_text="What it is waiting for.",
                        max_length=10,
                        verbose_name="reason for the hold",
                    ),
                ),
                (
                    "finished_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="When the camera worked again. Empty while it is open.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="finished at",
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[("fixed", "Fixed"), ("recovered", "Recovered by itself"), ("cancelled", "Cancelled")],
                        help_text="A cancelled fault is in no report.",
                        max_length=10,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "actual_minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Minutes of work on site.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1440),
                        ],
                        verbose_name="actual repair time",
                    ),
                ),
            ],
            options={
                "verbose_name": "fault",
                "verbose_name_plural": "faults",
                "ordering": ("-reported_at", "-pk"),
                "indexes": [
                    models.Index(fields=["region", "finished_at"], name="fault_open"),
                    models.Index(fields=["-reported_at", "-id"], name="fault_newest"),
                    models.Index(fields=["type", "actual_minutes"], name="fault_repair_means"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("repair_minutes__range", (0, 1440))), name="fault_repair_minutes_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("actual_minutes__range", (0, 1440))), name="fault_actual_minutes_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("priority__in", [0, 1, 2, 3])), name="fault_priority_known"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("external_id", ""), _negated=True),
                        fields=("region", "external_id"),
                        name="fault_external_id_once",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("finished_at", None), ("finished_at__gte", models.F("reported_at")), _connector="OR"
                        ),
                        name="fault_finishes_after_report",
                        violation_error_message="A fault cannot be finished before it was reported.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("finished_at", None), ("outcome", "")),
                            models.Q(("finished_at__isnull", False), models.Q(("outcome", ""), _negated=True)),
                            _connector="OR",
                        ),
                        name="fault_outcome_when_finished",
                        violation_error_message="Give a finish time and an outcome together, or neither.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalFault",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "reported_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now,
                        help_text="When the camera went down, in local time.",
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="reported at",
                    ),
                ),
                (
                    "description",
                    models.TextField(
                        blank=True, help_text="For the technician.", max_length=2000, verbose_name="description"
                    ),
                ),
                (
                    "external_id",
                    models.CharField(
                        blank=True,
                        help_text="The monitoring system's own id. A report that repeats it is not stored twice.",
                        max_length=100,
                        verbose_name="sender's id",
                    ),
                ),
                (
                    "repair_minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Minutes. If empty, the mean of finished repairs of this type is used, or else its default.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1440),
                        ],
                        verbose_name="estimated repair time",
                    ),
                ),
                (
                    "priority",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Low"), (1, "Normal"), (2, "High"), (3, "Urgent")],
                        default=1,
                        help_text="The region sets each level's weight.",
                        verbose_name="priority",
                    ),
                ),
                (
                    "deadline",
                    models.DateTimeField(
                        blank=True,
                        help_text="No repair is planned to finish later, such as when a lane closure ends.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="hard deadline",
                    ),
                ),
                (
                    "hold_until",
                    models.DateField(
                        blank=True,
                        help_text="The first day on which it may be planned again.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="on hold until",
                    ),
                ),
                (
                    "hold_reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("parts", "Awaiting parts"),
                            ("power", "Awaiting power"),
                            ("permit", "Awaiting a permit"),
                        ],
                        help_text="What it is waiting for.",
                        max_length=10,
                        verbose_name="reason for the hold",
                    ),
                ),
                (
                    "finished_at",
                    models.DateTimeField(
                        blank=True,
                        help_text="When the camera worked again. Empty while it is open.",
                        null=True,
                        validators=[dispatch.models.fields.validate_year],
                        verbose_name="finished at",
                    ),
                ),
                (
                    "outcome",
                    models.CharField(
                        blank=True,
                        choices=[("fixed", "Fixed"), ("recovered", "Recovered by itself"), ("cancelled", "Cancelled")],
                        help_text="A cancelled fault is in no report.",
                        max_length=10,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "actual_minutes",
                    models.FloatField(
                        blank=True,
                        help_text="Minutes of work on site.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1440),
                        ],
                        verbose_name="actual repair time",
                    ),
                ),
                (
                    "region",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                (
                    "camera",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.camera",
                        verbose_name="camera",
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.faulttype",
                        verbose_name="type",
                    ),
                ),
                (
                    "pinned_to",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only this technician may be sent.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.technician",
                        verbose_name="pinned to",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical fault",
                "verbose_name_plural": "historical faults",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="TechnicianSkill",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "skill",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="dispatch.skill",
                        verbose_name="skill",
                    ),
                ),
                (
                    "level",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 to 9. A level covers all below it.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9),
                        ],
                        verbose_name="level",
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="skills", to="dispatch.technician"
                    ),
                ),
            ],
            options={
                "verbose_name": "skill",
                "verbose_name_plural": "skills",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("level__range", (1, 9))), name="technicianskill_level_range"
                    ),
                    models.UniqueConstraint(fields=("technician", "skill"), name="technicianskill_once"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "plan",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="routes", to="dispatch.plan"
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routes",
                        to="dispatch.technician",
                        verbose_name="technician",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("ends_at", models.DateTimeField(verbose_name="ends at")),
            ],
            options={
                "verbose_name": "route",
                "verbose_name_plural": "routes",
                "ordering": ("name",),
                "constraints": [models.UniqueConstraint(fields=("plan", "technician"), name="route_technician_once")],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="dispatch.region",
                        verbose_name="region",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("optimize", "Optimizing"),
                            ("replan", "Replanning"),
                            ("proof", "Proving"),
                            ("import", "Importing"),
                            ("what_if", "Trying alternatives"),
                            ("simulate", "Simulating"),
                        ],
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("scheduled", models.BooleanField(default=False, verbose_name="the morning plan")),
                ("trigger", models.CharField(blank=True, editable=False, max_length=64)),
                (
                    "requester",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="asked by",
                    ),
                ),
                ("options", models.JSONField(blank=True, default=dict, verbose_name="options")),
                ("findings", models.JSONField(editable=False, null=True)),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="dispatch.plan",
                        verbose_name="plan",
                    ),
                ),
                (
                    "upload",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="dispatch.upload",
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="asked at")),
                ("heartbeat", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("finished_at", models.DateTimeField(blank=True, null=True, verbose_name="finished at")),
                ("attempts", models.PositiveSmallIntegerField(default=0, verbose_name="attempts")),
                ("progress", models.FloatField(default=0, verbose_name="progress")),
                ("best_cost", models.FloatField(editable=False, null=True)),
                ("error", models.TextField(blank=True, verbose_name="error")),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
                "ordering": ("-pk",),
                "indexes": [
                    models.Index(fields=["region", "date"], name="run_day"),
                    models.Index(
                        condition=models.Q(("state__in", ("queued", "running"))),
                        fields=["heartbeat"],
                        name="run_active",
                    ),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("scheduled", True)), fields=("region", "date"), name="run_one_morning"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("trigger", ""), _negated=True),
                        fields=("region", "date", "trigger"),
                        name="run_one_per_trigger",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Stop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="stops", to="dispatch.route"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "camera",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="stops", to="dispatch.camera"
                    ),
                ),
                ("code", models.CharField(max_length=100)),
                ("departure", models.DateTimeField()),
                ("arrival", models.DateTimeField()),
                ("start", models.DateTimeField()),
                ("finish", models.DateTimeField()),
                ("break_start", models.DateTimeField(null=True)),
                ("break_end", models.DateTimeField(null=True)),
                ("repair_minutes", models.FloatField()),
                ("cost", models.FloatField()),
                ("estimated", models.BooleanField(default=False)),
                ("violations", models.JSONField(default=list)),
            ],
            options={
                "ordering": ("route_id", "position"),
                "constraints": [models.UniqueConstraint(fields=("route", "position"), name="stop_position_once")],
            },
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "region",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="visits", to="dispatch.region"
                    ),
                ),
                ("date", models.DateField()),
                (
                    "technician",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="visits", to="dispatch.technician"
                    ),
                ),
                (
                    "camera",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="visits", to="dispatch.camera"
                    ),
                ),
                (
                    "stop",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT, related_name="+", to="dispatch.stop"
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("on_way", "On the way"),
                            ("started", "Started"),
                            ("fixed", "Fixed"),
                            ("failed", "Could not fix"),
                            ("dropped", "Turned elsewhere"),
                        ],
                        max_length=10,
                    ),
                ),
                ("began_at", models.DateTimeField()),
                ("departed_at", models.DateTimeField(null=True)),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ("began_at", "pk"),
                "indexes": [models.Index(fields=["region", "date"], name="visit_day")],
            },
        ),
        migrations.CreateModel(
            name="Tap",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.UUIDField(unique=True)),
                (
                    "visit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="taps", to="dispatch.visit"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("on_way", "On my way"),
                            ("started", "Started"),
                            ("fixed", "Fixed"),
                            ("failed", "Could not fix"),
                        ],
                        max_length=10,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("time", "Ran out of time"),
                            ("access", "No safe access"),
                            ("other", "Something else"),
                            ("parts", "Awaiting parts"),
                            ("power", "Awaiting power"),
                            ("permit", "Awaiting a permit"),
                        ],
                        max_length=10,
                    ),
                ),
                ("hold_until", models.DateField(blank=True, null=True)),
                ("note", models.CharField(blank=True, max_length=500)),
            ],
            options={
                "ordering": ("at", "pk"),
            },
        ),
    ]
