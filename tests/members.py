"""A member's back office, as the API sees it."""

from django.test import Client

from products.models import Member
from products.queries import clock
from products.services.audit import COMMAND_LINE, service_account
from products.services.tokens import issue_token


def token_of(code, **options):
    member = Member.objects.get(code=code)
    return issue_token(actor=service_account(COMMAND_LINE), now=clock.now(), member=member, **options)


class BackOffice:
    def __init__(self, code):
        self.token = token_of(code)
        self.client = Client(headers={"Authorization": f"Bearer {self.token}"})

    def get(self, route, headers=None, **query):
        return self.client.get(f"/api/v1/{route}", query, headers=headers)

    def post(self, route, body):
        return self.client.post(f"/api/v1/{route}", body, content_type="application/json")

    def all(self, route, **query):
        response, rows = self.get(route, **query), []
        while True:
            assert response.status_code == 200, response.content
            page = response.json()
            rows += page["results"]
            if not page["next"]:
                return rows
            response = self.client.get(page["next"])

    def column(self, name, route, **query):
        return [row[name] for row in self.all(route, **query)]
