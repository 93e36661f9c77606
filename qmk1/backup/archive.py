"""The archive, `qmk1-backup/1`: a zip file that can be read without qmk1.

manifest.json         the version, the migrations, and each table's columns, rows and hash
tables/LABEL.jsonl    one row a line
files/SHA256          an upload or an issued report
"""

import hashlib
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime, BaseModel, ValidationError

from reading.problems import InvalidInput, Problem

MANIFEST = "manifest.json"
FILES = "files/"

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)


class Table(BaseModel):
    """What the manifest says of one table."""

    columns: list[str]
    rows: int
    sha256: str
    last_id: int
    """The highest id ever given. The audit trail names rows by id, so none may be given twice."""


class Manifest(BaseModel):
    """What an archive holds, and which migrations its tables follow."""

    format: Literal["qmk1-backup/1"] = "qmk1-backup/1"
    software: str
    created: AwareDatetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    files: list[str]
    """Their SHA-256 hashes."""

    def summary(self) -> str:
        """The counts, as the commands print them."""
        rows = sum(table.rows for table in self.tables.values())
        return f"{rows} rows in {len(self.tables)} tables, and {len(self.files)} file(s)"


def table_member(label: str) -> str:
    """The name of a table's file within the archive."""
    return f"tables/{label}.jsonl"


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """The archive, once every byte that it should hold has been checked."""
    with path.open("rb") as file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            cause = _mismatch(archive, manifest)
        except (KeyError, ValidationError):
            cause = "this is not a qmk1 backup: its manifest is missing or cannot be read"
        except _DAMAGE:
            cause = "the archive is damaged, cut short, or not a qmk1 backup"
        if cause:
            raise InvalidInput(Problem(str(path), cause))
        yield archive, manifest


def _mismatch(archive: zipfile.ZipFile, manifest: Manifest) -> str | None:
    hashes = {table_member(label): table.sha256 for label, table in manifest.tables.items()}
    hashes |= {FILES + digest: digest for digest in manifest.files}
    present = set(archive.namelist())
    for name, digest in hashes.items():
        if name not in present:
            return f"the archive is damaged: {name} is missing"
        seen = hashlib.sha256()
        with archive.open(name) as member:
            while block := member.read(2**20):
                seen.update(block)
        if seen.hexdigest() != digest:
            return f"the archive is damaged: {name} does not have its recorded hash"
    return None
