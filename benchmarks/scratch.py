"""A throwaway installation, so that a benchmark never touches real data."""

import atexit
import os
import shutil
import tempfile

import django
from django.core.management import call_command


def set_up(database_url: str = "") -> None:
    folder = tempfile.mkdtemp(prefix="speedcam-benchmark-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name in [name for name in os.environ if name.startswith(("DISPATCH_", "CELERY_"))]:
        del os.environ[name]
    os.environ.update(DJANGO_SETTINGS_MODULE="dispatch.settings", DISPATCH_DATA_DIR=folder, DATABASE_URL=database_url)
    django.setup()
    call_command("migrate", verbosity=0)
