from datetime import time
from os import environ
from pathlib import Path

import dj_database_url
import django_stubs_ext

django_stubs_ext.monkeypatch()

CONFIG_DIR = Path(__file__).resolve().parent.parent
# A wheel carries the templates inside this package.
TEMPLATE_DIR = next(d for d in (CONFIG_DIR / "templates", CONFIG_DIR.parent / "templates") if d.is_dir())

EXCHANGE_NAME = environ.get("EXDATE_EXCHANGE_NAME", "Example Derivatives Exchange")
EXCHANGE_CITY = environ.get("EXDATE_EXCHANGE_CITY", "Frankfurt")
EXCHANGE_CONTACT = environ.get("EXDATE_EXCHANGE_CONTACT", "supervision@exchange.example")
CLOSE_OF_TRADING = time.fromisoformat(environ.get("EXDATE_CLOSE_OF_TRADING", "18:00"))
REMINDER_TIME = time.fromisoformat(environ.get("EXDATE_REMINDER_TIME", "20:00"))
BASE_URL = environ.get("EXDATE_BASE_URL", "http://127.0.0.1:8000").rstrip("/")

INSTALLED_APPS = [
    "config",
    "corpactions",
    "products",
    "unfold",
    "django.contrib.admin.apps.SimpleAdminConfig",  # no library adds pages of its own
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "config.middleware.ProbeMiddleware",
    "config.middleware.DatabaseTroubleMiddleware",
    "django.middleware.http.ConditionalGetMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "corpactions.screens.accounts.AuthenticatorMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# `exdate` sets DATABASE_URL when it starts the embedded database. The fallback reaches no server,
# so that a process started some other way cannot wander into a local one.
DATABASE_URL = environ.get("DATABASE_URL") or "postgresql:///exdate?host=/DATABASE_URL-is-not-set"
DATABASES = {
    "default": dj_database_url.parse(
        DATABASE_URL, engine="config.database", conn_max_age=600, conn_health_checks=True
    )
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

SIMPLE_HISTORY_REVERT_DISABLED = True  # a revert would bypass four eyes
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True
SIMPLE_HISTORY_DATE_INDEX = False

LANGUAGE_CODE = "en"
USE_I18N = False
TIME_ZONE = "Europe/Berlin"
FORMAT_MODULE_PATH = "config.formats"

UNFOLD = {
    "SITE_TITLE": "exdate",
    "THEME": "light",
    "STYLES": ["/static/exdate/screens.css", "/static/circulars/document.css"],
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": "/static/exdate/icon.svg"}],
    "COLORS": {
        "primary": {
            weight: f"oklch({lightness}% {chroma} 255)"
            for weight, lightness, chroma in (
                (50, 97, 0.01), (100, 93, 0.03), (200, 88, 0.05), (300, 80, 0.08), (400, 68, 0.11),
                (500, 55, 0.13), (600, 45, 0.13), (700, 38, 0.11), (800, 32, 0.09), (900, 27, 0.07),
                (950, 20, 0.05),
            )
        }
    },
}  # fmt: skip

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # served straight from the packages, with no collectstatic step

LOG_LEVEL = environ.get("EXDATE_LOG_LEVEL", "INFO").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "config.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "WARNING"}, "corpactions": {"level": LOG_LEVEL}},
}
