"""Restoring a backup, in one transaction: all of it, or nothing at all.

The tables are built as they were when the archive was written, filled, and then migrated. So a
later version needs no code for older archives beyond its migrations.
"""

import json
import zipfile
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import BinaryField, Field, Model

from qmk1.backup import tables
from qmk1.backup.archive import FILES, Manifest, Table, opened, table_member
from reading.problems import InvalidInput, Problem
from records.guards import check_keys_at_once


def restore(path: Path, *, replace: bool = False) -> Manifest:
    """Build the tables as the backup had them, and fill them. `replace` drops existing data."""
    with opened(path) as (archive, manifest):
        models = _models_of(manifest, path)
        try:
            # SQLite changes tables inside a transaction only if its key checks were put off first.
            with connection.constraint_checks_disabled(), transaction.atomic():
                _drop_tables(replace)
                MigrationExecutor(connection).migrate(_latest(manifest.migrations))
                if connection.vendor == "postgresql":
                    # Tables refer to each other in circles, so keys are checked only at the end.
                    connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
                    # SQLite may have let in two spellings that this old index takes for one. The
                    # migration that replaces it keeps and reports them.
                    connection.cursor().execute("DROP INDEX IF EXISTS one_institute_an_acronym")
                for label, model in models.items():
                    _fill(archive, model, manifest.tables[label])
                connection.check_constraints()
                check_keys_at_once(transaction.get_connection())
                # This also sets the guards of the permanent rows again.
                call_command("migrate", verbosity=0)
        except InvalidInput:
            raise
        except (DataError, IntegrityError, KeyError, ValidationError, ValueError) as error:
            cause = f"its rows do not fit this database: {str(error).splitlines()[0]}"
            raise InvalidInput(Problem(str(path), cause)) from None
    return manifest


def _models_of(manifest: Manifest, path: Path) -> dict[str, type[Model]]:
    if unknown := tables.unknown(manifest.migrations):
        cause = f"was written by qmk1 {manifest.software}, and this one lacks {unknown[0]}; upgrade"
        raise InvalidInput(Problem(str(path), cause))
    models = tables.kept(tables.models_at(manifest.migrations))
    wanted = {label: set(tables.fields_of(model)) for label, model in models.items()}
    given = {label: set(table.columns) for label, table in manifest.tables.items()}
    for label in sorted(wanted | given):
        if wanted.get(label) != given.get(label):
            cause = f"its table {label} is not what its migrations describe"
            raise InvalidInput(Problem(str(path), cause))
    return models


def _latest(migrations: list[tables.Migration]) -> list[tables.Migration]:
    """Each app's last one. Their names start with their numbers."""
    return list(dict(sorted(migrations)).items())


def _drop_tables(replace: bool) -> None:
    applied = tables.applied()
    if unknown := tables.unknown(applied):
        cause = f"has the migration {unknown[0]}, which this qmk1 lacks; use a new, empty one"
        raise InvalidInput(Problem("The database", cause))
    models = tables.models_at(applied)
    if not replace and any(m._base_manager.exists() for m in tables.kept(models).values()):
        cause = "is not empty; to discard all that it holds, add --replace"
        raise InvalidInput(Problem("The database", cause))
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in (*(model._meta.db_table for model in models.values()), "django_migrations"):
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(table)}{cascade}")


def _fill(archive: zipfile.ZipFile, model: type[Model], table: Table) -> None:
    database = transaction.get_connection()

    def value(field: "Field[Any, Any]", cell: Any) -> Any:
        if isinstance(field, BinaryField) and cell is not None:
            cell = archive.read(FILES + cell)
        return field.get_db_prep_save(field.to_python(cell), database)

    fields = [tables.fields_of(model)[column] for column in table.columns]
    name = connection.ops.quote_name(model._meta.db_table)
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    with connection.cursor() as cursor, archive.open(table_member(model._meta.label_lower)) as rows:
        # A migration may have put rows here, which the archive holds as well.
        cursor.execute(f"DELETE FROM {name}")
        # Plain SQL, since saving a model would stamp it with the present time.
        insert = f"INSERT INTO {name} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
        for line in rows:
            cells = zip(fields, json.loads(line), strict=True)
            cursor.execute(insert, [value(field, cell) for field, cell in cells])
    if table.last_id:
        tables.set_last_id(model, table.last_id)
