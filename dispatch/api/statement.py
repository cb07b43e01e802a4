"""The shape of a statement, for the schema. `dispatch.exchange.statements` fills it."""

from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, FloatField, IntegerField

Plain = serializers.Serializer[Any]


class MonthSerializer(Plain):
    month = CharField(max_length=7, help_text="YYYY-MM")


class AdjustmentSerializer(MonthSerializer):
    amount = FloatField()
    fault = IntegerField(allow_null=True, help_text="Whose deduction has changed. Null if it is the fee.")


class StatementFaultSerializer(Plain):
    id = IntegerField()
    external_id = CharField()
    type = CharField()
    reported = CharField()
    finished = CharField(help_text="Empty while it is open.")
    due = CharField(help_text="Empty if it has no deadline.")
    missed = BooleanField()
    lanes_down = IntegerField()
    down_minutes = FloatField()
    excused_minutes = FloatField()
    reasons = serializers.ListField(child=CharField())
    deduction = FloatField()


class StatementLineSerializer(Plain):
    code = CharField()
    name = CharField()
    lanes = IntegerField()
    availability = FloatField(allow_null=True, help_text="From 0 to 1, of its time in service so far.")
    down_minutes = FloatField(help_text="Not excused, and in proportion to the lanes that were down.")
    excused_minutes = FloatField()
    deadlines_missed = IntegerField()
    fee = FloatField()
    forfeited = FloatField()
    penalty = FloatField()
    late_penalty = FloatField()
    adjustment = FloatField()
    payable = FloatField(help_text="The fee, less the three deductions, with the adjustment.")
    adjustments = AdjustmentSerializer(many=True)
    faults = StatementFaultSerializer(many=True)


class DutySerializer(Plain):
    routine = CharField(allow_null=True, help_text="Its name. Null for the legal verifications.")
    due = IntegerField()
    done = IntegerField()
    late = IntegerField(help_text="Of those due: done after their day, or not done and past it.")


class StatementSerializer(MonthSerializer):
    region = CharField()
    currency = CharField()
    closed = BooleanField()
    closed_at = serializers.DateTimeField(allow_null=True)
    invented = BooleanField()
    availability = FloatField(allow_null=True)
    cameras = StatementLineSerializer(many=True)
    planned_work = DutySerializer(many=True)
    total = FloatField()
