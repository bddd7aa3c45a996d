from datetime import timedelta
from os import environ

from django.utils.functional import SimpleLazyObject

from config.home import secret_key

DEBUG = environ.get("EXDATE_DEBUG") == "1"
# Lazy, so that a command that needs no secret creates no home.
SECRET_KEY = environ.get("EXDATE_SECRET_KEY") or SimpleLazyObject(secret_key)
ALLOWED_HOSTS = environ.get("EXDATE_ALLOWED_HOSTS", "localhost,127.0.0.1,[::1]").split(",")

# On unless switched off. `serve` switches it off on loopback.
HTTPS = environ.get("EXDATE_HTTPS", "1") == "1"
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^readyz$", "^metrics$"]
SESSION_COOKIE_AGE = 10 * 3600

LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "admin:index"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=30)
# By name, from wherever. Never by address alone, as a whole office shares one.
AXES_LOCKOUT_PARAMETERS = ["username", ["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "locked.html"
AXES_SENSITIVE_PARAMETERS = ["code"]
OTP_TOTP_ISSUER = "exdate"
# Anything but a clear no counts as a yes, so that a slip of the translator cannot switch it off.
REQUIRE_AUTHENTICATOR = environ.get("EXDATE_REQUIRE_AUTHENTICATOR", "0") not in ("0", "")

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        # Unfold's Alpine.js evaluates its attributes, and its theme is an inline style.
        "script-src": ["'self'", "'unsafe-eval'"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
