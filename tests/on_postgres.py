"""`pytest -p tests.on_postgres` runs the tests that use the database on a PostgreSQL of its own.

Those in a browser are left out. They are about the pages, whose queries the other tests make too.
So are those marked `one_database`, which make queries that a repeated test also makes.
"""

import atexit
import os
from contextlib import ExitStack

import pytest

from benchmarks.rig.servers import Postgres
from tests.selection import uses_the_database

NOT_REPEATED = ("browser", "one_database")

# This must happen on import, before the settings are read. Xdist's workers inherit the variable.
if "PYTEST_XDIST_WORKER" not in os.environ:
    _servers = ExitStack()
    atexit.register(_servers.close)
    os.environ["DATABASE_URL"] = _servers.enter_context(Postgres()).url()


def _is_repeated(item):
    return uses_the_database(item) and not any(map(item.get_closest_marker, NOT_REPEATED))


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if not _is_repeated(item)])
    items[:] = filter(_is_repeated, items)
