"""Settings come from the environment; `docs/production.md` lists the variables."""

from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import dj_email_url
import django_stubs_ext
from csp.constants import NONCE, NONE, SELF, UNSAFE_INLINE
from xstatic.pkg import leaflet

from dispatch import environment as env

django_stubs_ext.monkeypatch()  # lets type annotations subscript Django's classes

DATA_DIR = env.data_dir()
FIXTURES_DIR = env.ASSETS / "fixtures"
DEBUG = env.flag("DISPATCH_DEBUG")
SECRET_KEY = env.text("DISPATCH_SECRET_KEY") or env.secret_key(DATA_DIR)

INSTALLED_APPS = [
    "dispatch",
    "dispatch.admin.config.RegionalAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "chartkick.django",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "dispatch.web.failures.Failures",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "dispatch.web.middleware.personalise",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "dispatch.urls"
WSGI_APPLICATION = "dispatch.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [env.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "dispatch.templatetags.dispatch"],
            "context_processors": [
                "django.template.context_processors.i18n",
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [env.ASSETS / "static", ("leaflet", leaflet.BASE_DIR)]
WHITENOISE_USE_FINDERS = True

# Database

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, Any] = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}}
if env.text("DATABASE_URL"):
    DATABASES["default"] = dj_database_url.config()
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}  # even SQLite takes 10 ms to start again
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["ENGINE"] = "dispatch.sqlite"
    # IMMEDIATE makes writers queue for the lock; by default the loser of a race fails at once.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA journal_size_limit=67108864",
    }
BUSY_SECONDS = env.whole_number("DISPATCH_BUSY_SECONDS", 5)  # that a request waits for its turn to write
KEEP_DAYS = env.whole_number("DISPATCH_KEEP_DAYS", 30)
BACKUP_DIR = env.text("DISPATCH_BACKUP_DIR")
BACKUPS_KEPT = max(1, env.whole_number("DISPATCH_BACKUPS_KEPT", 7))

# Work in the background

CELERY_BROKER_URL = env.text("CELERY_BROKER_URL", "filesystem://localhost")
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 10}
if CELERY_BROKER_URL.startswith("filesystem:"):
    CELERY_BROKER_TRANSPORT = "dispatch.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(DATA_DIR / "queue"), "polling_interval": 0.1}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_POOL = "threads"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no state: each tick asks the database what is due
CELERY_BEAT_SCHEDULE = {"tick": {"task": "dispatch.tick", "schedule": 5.0, "options": {"expires": 30}}}
CELERY_IMPORTS = ["dispatch.tasks"]

# Access

PUBLIC_URL = env.text("DISPATCH_PUBLIC_URL").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.text("DISPATCH_ALLOWED_HOSTS").replace(",", " ").split()]
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
BEHIND_TLS_PROXY = PUBLIC_URL.startswith("https://")
if BEHIND_TLS_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$", "^status$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # These two bind the company's other sites as well, so Django's advice to set them is not for us to take.
    SECURE_HSTS_PRELOAD = env.flag("DISPATCH_HSTS_PRELOAD")
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD or env.flag("DISPATCH_HSTS_SUBDOMAINS")
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{check}Validator"}
    for check in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
] + [{"NAME": "dispatch.work.accounts.AfterReset"}]
PASSWORD_RESET_TIMEOUT = 24 * 3600
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]  # so that a stranger cannot lock a dispatcher out
AXES_LOCKOUT_TEMPLATE = "account/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_ENABLE_ADMIN = AXES_VERBOSE = False

TILE_URL = env.text("DISPATCH_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")
TILE_CREDIT = env.text(
    "DISPATCH_TILE_CREDIT", '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
)
if TILE_URL == "none":
    TILE_URL = ""
TILE_HOSTS = ["://".join(urlsplit(TILE_URL.replace("{s}", "*"))[:2])] if "://" in TILE_URL else []
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF, NONCE],
        "style-src-attr": [UNSAFE_INLINE],  # timelines and markers are placed by style attributes
        "img-src": [SELF, "data:", "blob:", *TILE_HOSTS],  # a photo that has not left the phone is a blob
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

# Language and time. Pages switch to their region's time zone.

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pt-br", "Português (Brasil)")]
LOCALE_PATHS = [env.compiled_translations(DATA_DIR)]
FORMAT_MODULE_PATH = "dispatch.formats"
TIME_ZONE = "UTC"

# Outside services

OSRM_URL = env.text("DISPATCH_OSRM_URL").rstrip("/")
OSRM_TABLE_SIZE = env.whole_number("DISPATCH_OSRM_TABLE_SIZE", 100)
GOOGLE_URL = env.text("DISPATCH_GOOGLE_URL", "https://routes.googleapis.com").rstrip("/")
GOOGLE_KEY = env.text("DISPATCH_GOOGLE_KEY")
GOOGLE_DAILY_ELEMENTS = env.whole_number("DISPATCH_GOOGLE_DAILY_ELEMENTS", 2500)
GOOGLE_KEEP_HOURS = env.whole_number("DISPATCH_GOOGLE_KEEP_HOURS", 12)
PUSH_HOSTS = env.text("DISPATCH_PUSH_HOSTS").lower().replace(",", " ").split()

globals().update(dj_email_url.parse(env.text("DISPATCH_EMAIL_URL", "console://")))
SENDS_MAIL = not env.text("DISPATCH_EMAIL_URL", "console:").startswith(("console:", "dummy:"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.text("DISPATCH_EMAIL_FROM", "dispatch@localhost")

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "dispatch.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["dispatch.api.bodies.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["dispatch.api.bodies.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "dispatch.api.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "dispatch.api.schema.Schema",
    "EXCEPTION_HANDLER": "dispatch.api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "TITLE": "speedcam-dispatch",
    "DESCRIPTION": "Durations are minutes, money is in the region's currency, and positions are WGS 84 degrees.",
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "ENUM_NAME_OVERRIDES": {
        "PlanState": "dispatch.models.Plan.State",
        "RunState": "dispatch.models.Run.State",
        "UploadKind": "dispatch.models.Upload.Kind",
        "RunKind": "dispatch.models.Run.Kind",
        "TapKind": "dispatch.models.Tap.Kind",
        "RoadTapKind": "dispatch.models.RoadTap.Kind",
        "VisitState": "dispatch.models.Visit.State",
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"waitress.queue": {"level": "ERROR"}},
}
