"""Times are written on the 24-hour clock in English too."""

import re
from datetime import time

import pytest
from django.contrib import admin
from django.contrib.admin.models import CHANGE, LogEntry
from django.urls import reverse

from tests import make

TWELVE_HOUR = re.compile(r"\d [ap]\.m\.|\d ?[AP]M\b|>(?:noon|midnight)<")


@pytest.fixture
def afternoon(region, clock, admin_client):
    """A day on which all was done at 15:20, by a van that works from noon."""
    clock("15:20")
    make.published(make.day(region, shift_start=time(12), shift_end=time(21)), make.ORDERS)
    return region


def test_no_list_or_form_of_the_admin_has_a_twelve_hour_time(afternoon, admin_client):
    for model in admin.site._registry:
        listed = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
        for url in [listed, *(f"{listed}{row.pk}/change/" for row in model.objects.all()[:1])]:
            assert TWELVE_HOUR.findall(admin_client.get(url).text) == [], url


def test_a_list_of_the_admin_has_the_hour_of_the_day(afternoon, admin_client):
    assert "12/15/2026 14:20" in admin_client.get("/admin/dispatch/fault/").text
    assert ">21:00<" in admin_client.get("/admin/dispatch/technician/").text


def test_so_has_the_admins_history(afternoon, admin_client, admin_user):
    van = afternoon.technicians.first()
    LogEntry.objects.log_actions(admin_user.pk, [van], CHANGE)
    assert "Dec. 15, 2026, 15:20" in admin_client.get(f"/admin/dispatch/technician/{van.pk}/history/").text


def test_so_has_a_changed_time_in_a_faults_history(afternoon, admin_client):
    fault = afternoon.faults.first()
    fault.reported_at = make.at("13:05")
    fault.save()
    assert "→ 12/15/2026 13:05" in admin_client.get("/r/rio/history/faults/").text
