import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from dispatch.database import wait_at_most

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
application = get_wsgi_application()
wait_at_most(settings.BUSY_SECONDS)  # or a few requests that wait to write would take every thread
