from django.apps import AppConfig


class CorpactionsConfig(AppConfig):
    name = "corpactions"
    verbose_name = "Corporate actions"

    def ready(self) -> None:
        from corpactions.services.login_record import watch_logins

        watch_logins()
