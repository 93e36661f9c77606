from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from participants.accounts import account_named
from participants.models import User


class AccountCommand(BaseCommand):
    """A command that does something to the account that EMAIL names."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def work(self, user: User) -> str:
        """Do it, and return the line to print."""
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> str:
        if not (user := account_named(options["email"])):
            raise CommandError(f"No account has the address {options['email']}.")
        return self.work(user)
