from ipaddress import ip_network
from os import environ

from django.core.exceptions import ImproperlyConfigured

API_REQUESTS_A_MINUTE = int(environ.get("EXDATE_API_REQUESTS_A_MINUTE", "600"))

try:
    WEBHOOK_NETWORKS = [
        ip_network(block) for block in environ.get("EXDATE_WEBHOOK_NETWORKS", "").replace(",", " ").split()
    ]
except ValueError as error:
    raise ImproperlyConfigured(f"EXDATE_WEBHOOK_NETWORKS: {error}") from None

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["corpactions.api.access.MemberTokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["corpactions.api.access.HasToken"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "corpactions.api.negotiation.Negotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "corpactions.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "corpactions.api.problems.handle",
    "UNAUTHENTICATED_USER": None,
}

SPECTACULAR_SETTINGS = {
    "TITLE": "exdate member API",
    "DESCRIPTION": "Corporate actions, and what they do to your positions. Decimals are strings.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "syntaxHighlight": False, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": [],  # enums stay beside their fields
}
