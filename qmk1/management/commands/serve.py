import os
import shlex
import socket
import sys
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connections
from gunicorn.app.wsgiapp import WSGIApplication

from comparisons.models import Comparison
from participants.accounts import register
from participants.links import password_link
from participants.models import User
from qmk1 import demo
from reading.problems import InvalidInput
from records import encryption

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Prepare the database, and serve qmk1 on this computer alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the published comparisons")
        parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: 8000")

    def handle(self, *args: Any, **options: Any) -> None:
        # The port is taken first: a busy one is reported at once, and early visitors can wait.
        listener = _listen(options["port"])
        address = f"http://{HOST}:{listener.getsockname()[1]}"
        if not (os.environ.get("QMK1_SITE_URL") or settings.PRODUCTION):
            os.environ["QMK1_SITE_URL"] = settings.SITE_URL = address
        call_command("migrate", verbosity=0)
        call_command("clearsessions")
        logins = self.demo_logins() if options["demo"] else self.staff_logins()
        self.stdout.write(
            "\n".join(["", f"qmk1 is at {address}{settings.PREFIX}/", "", *logins, "", ""])
        )
        self.stdout.write(f"The data folder is {settings.DATA_DIR}. Press Ctrl+C to stop.")
        self.stdout.flush()
        if advice := encryption.advice():
            self.stderr.write(advice)
        connections.close_all()
        _Server(listener).run()

    def demo_logins(self) -> list[str]:
        """Load the demo if it is not there yet, and give a line for each of its accounts."""
        if settings.PRODUCTION:
            raise CommandError("The demo is not for production: unset QMK1_PRODUCTION.")
        if not User.objects.filter(email=demo.STAFF).exists():
            if Comparison.objects.exists():
                raise CommandError(
                    "This installation holds comparisons of its own, and the demo's could never "
                    "be removed from it. Give the demo another folder with QMK1_DATA_DIR."
                )
            self.stdout.write("Loading the demo …")
            self.stdout.flush()
        # The demo's results are to be there when the address is printed.
        usual, settings.JOBS_RUN = settings.JOBS_RUN, "inline"
        users = demo.load()
        settings.JOBS_RUN = usual
        lines = []
        for user in users:
            password = demo.password_of(user)
            if not user.check_password(password):
                password = f"changed; to set another: {_command('password_link', user.email)}"
            lines.append(f"  {demo.role_of(user):<13}{user.email:<25} password: {password}")
        return lines

    def staff_logins(self) -> list[str]:
        """Lines that say how to log in. With no staff account, it offers to make the first."""
        if known := User.objects.filter(role=User.Role.STAFF, is_active=True).first():
            return [
                f"  Log in with your account, such as {known.email}. To set a new password:",
                f"  {_command('password_link', known.email)}",
            ]
        while email := _ask("E-mail address for the first staff account (Enter to skip): "):
            try:
                user = register(email, role=User.Role.STAFF, by=None)
            except InvalidInput as error:
                self.stderr.write(str(error))
            else:
                return [f"  Choose the password of {user.email} at", f"  {password_link(user)}"]
        return [
            "  There is no staff account yet. Create the first one in another terminal:",
            f"  {_command('create_staff', 'EMAIL')}",
        ]


class _Server(WSGIApplication):  # type: ignore[misc]
    """Gunicorn, as in production, on a socket that is already open."""

    def __init__(self, listener: socket.socket) -> None:
        self.listener = listener
        super().__init__()

    def load_config(self) -> None:
        self.load_config_from_module_name_or_filename("python:qmk1.webserver")
        self.cfg.set("bind", f"fd://{self.listener.detach()}")
        self.app_uri = self.cfg.wsgi_app


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise CommandError(f"A port is a number from 1 to 65535, not {port}.")
    try:
        return socket.create_server((HOST, port), backlog=2048)
    except OSError as error:
        cause = os.strerror(error.errno or 0).lower()
        raise CommandError(
            f"Port {port} cannot be used: {cause}. Choose another with --port N."
        ) from None


def _ask(question: str) -> str:
    try:
        return input(question).strip() if sys.stdin.isatty() else ""
    except EOFError:
        return ""


def _command(*arguments: str) -> str:
    """A qmk1 command as the reader can paste it, for this very data folder and port."""
    program = [sys.executable, sys.argv[0]] if sys.argv[0].endswith(".py") else [sys.argv[0]]
    names = [name for name in ("QMK1_DATA_DIR", "QMK1_SITE_URL") if name in os.environ]
    variables = [f"{name}={shlex.quote(os.environ[name])}" for name in names]
    return " ".join([*variables, shlex.join([*program, *arguments])])
