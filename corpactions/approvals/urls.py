from django.urls import path

from corpactions.approvals import views

app_name = "approvals"
urlpatterns = [
    path("", views.inbox, name="inbox"),
    path("<int:pk>/", views.review, name="review"),
    path("<int:pk>/sign/", views.sign, name="sign"),
    path("<int:pk>/reject/", views.reject, name="reject"),
    path("authenticator/", views.enrol, name="enrol"),
    path("nominations/<int:pk>/", views.consent, name="consent"),
    path("nominations/<int:pk>/decline/", views.decline, name="decline"),
]
