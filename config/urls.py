from django.urls import include, path
from django.views.generic import RedirectView

from corpactions.admin import site
from corpactions.monitoring import views as monitoring

urlpatterns = [
    path("", RedirectView.as_view(url="/admin/")),
    path("admin/", site.urls),
    path("approvals/", include("corpactions.approvals.urls")),
    path("circulars/", include("corpactions.circulars.urls")),
    path("api/v1/", include("corpactions.api.urls")),
    path("healthz", monitoring.health),
    path("readyz", monitoring.readiness),
    path("metrics", monitoring.metrics),
]

handler500 = "config.errors.server_error"
