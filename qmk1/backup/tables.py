"""The tables as the migrations describe them, which may be older than today's models."""

from collections.abc import Iterable
from typing import Any

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Field, Model

Migration = tuple[str, str]

LEFT_OUT = ("auth.", "contenttypes.", "sessions.", "participants.tally", "records.rendering")
"""What is made again by itself: Django's own lists, logins, counts of tries, and draft PDFs."""


def applied() -> list[Migration]:
    """The migrations that this database has had."""
    return sorted(MigrationLoader(connection).applied_migrations)


def unknown(migrations: Iterable[Migration]) -> list[str]:
    """Those that this version of qmk1 does not have, as in a backup from a later one."""
    known = MigrationLoader(None).graph.nodes
    return [f"{app}.{name}" for app, name in migrations if (app, name) not in known]


def models_at(migrations: Iterable[Migration]) -> dict[str, type[Model]]:
    """Every table's model after these migrations, by its label."""
    state = MigrationLoader(None).project_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return {m._meta.label_lower: m for m in models if m._meta.managed and not m._meta.proxy}


def kept(models: dict[str, type[Model]]) -> dict[str, type[Model]]:
    """The models that a backup holds, in a fixed order."""
    return {label: models[label] for label in sorted(models) if not label.startswith(LEFT_OUT)}


def fields_of(model: type[Model]) -> "dict[str, Field[Any, Any]]":
    """The fields that have a column, by the names under which they are stored."""
    return {field.attname: field for field in model._meta.local_fields if field.concrete}


def last_id(model: type[Model]) -> int:
    """The highest id that the table has ever given, even if that row is gone."""
    if not isinstance(key := model._meta.pk, AutoField):
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)",
                [model._meta.db_table, key.column],
            )
        else:
            cursor.execute(
                "SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table]
            )
        return int(cursor.fetchone()[0] or 0)


def set_last_id(model: type[Model], last: int) -> None:
    """Make the table go on counting from this id."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [table, model._meta.pk.column, last],
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
