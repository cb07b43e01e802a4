"""Forms work before any script has run, and say what to do once they have expired."""

import re

from django.conf import settings
from django.test import Client

from tests import make

POSTING = re.compile(r'<form[^>]*method="post".*?</form>', re.DOTALL)


def test_every_form_that_posts_carries_its_token():
    templates = [path for folder in settings.TEMPLATES[0]["DIRS"] for path in folder.rglob("*.html")]
    forms = [(path.name, form) for path in templates for form in POSTING.findall(path.read_text())]
    assert forms
    assert [name for name, form in forms if "{% csrf_token %}" not in form] == []


def test_a_form_without_a_good_token_is_refused_in_plain_words(day):
    client = Client(enforce_csrf_checks=True)
    client.force_login(make.user(day, "dispatcher"))
    answer = client.post("/r/rio/day/2026-12-15/optimize")
    assert (answer.status_code, day.runs.count()) == (403, 0)
    assert "This page has expired" in answer.text
