from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandParser

from corpactions.services.officers import appoint_first
from corpactions.services.password_links import link_for
from products.errors import Refusal
from products.management import base
from products.queries import clock


class Command(base.Command):
    help = (
        "Appoints one of the first two officers. Any further one needs an officer's consent, in the browser."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        if not (user := User.objects.filter(username=username).first()):
            raise Refusal(f"there is no user {username}: an administrator adds users in /admin/")
        self.tell(f"{appoint_first(now=clock.now(), user=user)} is now an officer.")
        if not user.has_usable_password():
            self.tell("They have no password yet. Earlier links are void: hand them this one.")
            self.stdout.write(link_for(user))
