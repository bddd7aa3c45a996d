from django.apps import AppConfig


class CorpactionsConfig(AppConfig):
    name = "corpactions"
    verbose_name = "Corporate actions"
