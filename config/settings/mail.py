from os import environ

EMAIL_HOST = environ.get("EXDATE_EMAIL_HOST", "")
EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend" if EMAIL_HOST else "config.mail.ConsoleBackend"
EMAIL_PORT = int(environ.get("EXDATE_EMAIL_PORT", "587"))
EMAIL_HOST_USER = environ.get("EXDATE_EMAIL_USER", "")
EMAIL_HOST_PASSWORD = environ.get("EXDATE_EMAIL_PASSWORD", "")
# Port 465 speaks TLS from the first byte (RFC 8314), and the others after STARTTLS.
_tls = environ.get("EXDATE_EMAIL_TLS", "1")
EMAIL_USE_SSL = _tls == "implicit" or (_tls != "0" and EMAIL_PORT == 465)
EMAIL_USE_TLS = _tls != "0" and not EMAIL_USE_SSL
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environ.get("EXDATE_EMAIL_FROM", "exdate@exchange.example")
