"""The real settings, kept away from real data. `DATABASE_URL` chooses the database, as it does in production."""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith(("DISPATCH_", "CELERY_"))]:
    del os.environ[_name]
_folder = os.environ["DISPATCH_DATA_DIR"] = tempfile.mkdtemp(prefix="speedcam-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from dispatch.settings import *  # noqa: E402, F403
from dispatch.settings import DATA_DIR, DATABASES, MIDDLEWARE  # noqa: E402

MIDDLEWARE = ["tests.api.replies.hold_to_the_schema", *MIDDLEWARE]
WHITENOISE_AUTOREFRESH = True  # or each new test client would list every static file
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if "sqlite" in DATABASES["default"]["ENGINE"]:  # a file, so that other threads and processes can share it
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
