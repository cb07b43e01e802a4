import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # they load the code of every page, which a worker never needs

app = Celery("dispatch")
app.config_from_object("django.conf:settings", namespace="CELERY")
