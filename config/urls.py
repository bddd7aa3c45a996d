from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from corpactions.monitoring import views as monitoring

urlpatterns = [
    path("", RedirectView.as_view(url="/admin/")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("corpactions.api.urls")),
    path("healthz", monitoring.health),
    path("readyz", monitoring.readiness),
    path("metrics", monitoring.metrics),
]
