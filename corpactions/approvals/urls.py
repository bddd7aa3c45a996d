from django.urls import path

from corpactions.approvals import feeds, people, views

app_name = "approvals"
urlpatterns = [
    path("", views.inbox, name="inbox"),
    path("<int:pk>/", views.review, name="review"),
    path("<int:pk>/sign/", views.sign, name="sign"),
    path("<int:pk>/reject/", views.reject, name="reject"),
    path("feeds/<int:pk>/", feeds.approve, name="feed"),
    path("authenticator/", people.enrol, name="enrol"),
    path("nominations/<int:pk>/", people.consent, name="consent"),
    path("nominations/<int:pk>/decline/", people.decline, name="decline"),
    path("logins/<int:pk>/", people.vouch, name="vouch"),
]
