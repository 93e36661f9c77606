import logging
from pathlib import Path

import pytest
from django.template import Template

from tests.permissions.world import World
from typesetting import pdf

ON_BOTH_DATABASES = {
    "test_everyone_may_do_what_the_table_says_and_no_more[entry]",
    "test_everyone_may_do_what_the_table_says_and_no_more[final]",
    "test_each_party_may_do_what_the_table_says_and_no_more[draft_a]",
    "test_no_output_follows_the_order_in_which_the_database_keeps_keys[final]",
}
"""Between them, these ask for every route. Who may see what is decided alike on any database."""


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents and item.name not in ON_BOTH_DATABASES:
            item.add_marker(pytest.mark.one_database)


@pytest.fixture
def world_at(staff, participant, outsider):
    return lambda situation: World(situation, staff, participant, outsider)


@pytest.fixture(autouse=True)
def _no_layout(monkeypatch):
    """A PDF is the HTML that it would be laid out from, followed by its attachments."""

    def write(html, attachments, describe):
        return b"\n".join([html.encode(), *(file.data for file in attachments)]), set()

    monkeypatch.setattr(pdf, "_write", write)


@pytest.fixture(autouse=True)
def _no_records(monkeypatch, caplog):
    """Thousands of requests need neither a copy of each template's context nor a line of log."""
    monkeypatch.setattr(Template, "_render", lambda self, context: self.nodelist.render(context))
    for logger in ("qmk1.security", "django.request"):
        caplog.set_level(logging.ERROR, logger)
