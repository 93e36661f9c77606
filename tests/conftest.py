"""People, clients and jobs for every test. The institutes here are invented."""

import os
from contextlib import nullcontext

import pytest
from django.db import connection
from django.test import Client
from django.test.testcases import QuietWSGIRequestHandler

from jobs.delivery import deliver
from jobs.models import Job
from participants.models import Institute, User
from records import guards
from tests import pdfa

PASSWORD = "correct horse battery staple"
SLOWEST_FIRST = ("operations", "browser", "security", "permissions")

# The live server writes an answer in pieces, and each last piece would wait 40 ms for an ACK.
QuietWSGIRequestHandler.disable_nagle_algorithm = True


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Long files go first, so that no core is left alone with one of them at the end."""
    yield
    if "PYTEST_XDIST_WORKER" in os.environ:
        turns = {f"tests/{folder}": turn for turn, folder in enumerate(SLOWEST_FIRST)}
        items.sort(key=lambda item: turns.get(item.nodeid.rpartition("/test_")[0], len(turns)))


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_guards():
    """Emptying the database between tests must delete permanent rows too."""
    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def lift_and_flush(self, statements):
        guards.lift()
        flush(self, statements)
        guards.install()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(operations, "execute_sql_flush", lift_and_flush)
        yield


@pytest.fixture(scope="session", autouse=True)
def _keep_pdfs_for_verapdf():
    with pdfa.keeping() if os.environ.get("QMK1_KEEP_PDFS") else nullcontext():
        yield


@pytest.fixture
def institute(db):
    return Institute.objects.create(acronym="EXL", name="Example Laboratory", country="FR")


@pytest.fixture
def staff(db):
    return User.objects.create_superuser("pilot@example.org", PASSWORD)


@pytest.fixture
def participant(institute):
    return User.objects.create_user("participant@example.org", PASSWORD, institute=institute)


@pytest.fixture
def outsider(db):
    """A participant of another institute."""
    other = Institute.objects.create(acronym="OXL", name="Other Example Laboratory")
    return User.objects.create_user("outsider@example.org", PASSWORD, institute=other)


@pytest.fixture
def client_of():
    """`client_of(user)` is a client that is logged in."""

    def log_in(user):
        client = Client()
        client.force_login(user)
        return client

    return log_in


@pytest.fixture
def run_jobs(db):
    """`run_jobs()` does the queued jobs: a test's transaction never commits, so none starts."""

    def run():
        tried = set()
        while (
            job := Job.objects.filter(state="queued").exclude(pk__in=tried).order_by("pk").first()
        ):
            tried.add(job.pk)
            deliver(job)

    return run
