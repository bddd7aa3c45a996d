from django.urls import path, re_path

from corpactions.circulars import views

SLUG = "(?P<slug>[0-9]{3,4}-[0-9]{2})"

app_name = "circulars"
urlpatterns = [
    path("", views.circular_list, name="list"),
    re_path(f"^{SLUG}/$", views.circular_page, name="page"),
    re_path(rf"^{SLUG}\.pdf$", views.circular_pdf, name="pdf"),
    path("messages/", views.message_list, name="messages"),
    path("messages/<int:pk>/", views.message_page, name="message"),
    path("ex-dates.ics", views.ex_dates, name="calendar"),
]
