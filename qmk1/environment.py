"""What the settings take from the environment and from the data folder."""

import math
import os
import secrets
import tempfile
from pathlib import Path
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

PACKAGE_DIR = Path(__file__).resolve().parent
INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent
"""Holds templates/, static/, docs/ and examples/: the package in a wheel, else the checkout."""


def flag(name: str, default: bool = False) -> bool:
    """A variable that is on or off. Any other value is refused."""
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "1", "true", "yes", "0", "false", "no"):
        raise ImproperlyConfigured(f"{name} must be 1 or 0, but is {value!r}.")
    return value in ("1", "true", "yes") if value else default


def number(name: str, default: float) -> float:
    """A variable that holds a finite number above 0."""
    text = os.environ.get(name, "").strip()
    try:
        value = float(text or default)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ImproperlyConfigured(f"{name} must be a number above 0, but is {text!r}.")
    return value


def choice(name: str, allowed: list[str], default: str) -> str:
    """A variable that holds one of these words, in either case."""
    value = os.environ.get(name, "").strip().lower() or default
    if value not in allowed:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(allowed)}, but is {value!r}.")
    return value


def production() -> bool:
    """A command that works on a file alone needs no secret, even in a production image."""
    return flag("QMK1_PRODUCTION") and not flag("QMK1_STANDALONE")


def names(name: str) -> list[str]:
    """A variable that holds a list, with commas between its items."""
    return [part.strip() for part in os.environ.get(name, "").split(",") if part.strip()]


def data_dir() -> Path:
    """QMK1_DATA_DIR, or else a folder in the user's home, or in the checkout."""
    if chosen := os.environ.get("QMK1_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return Path.home() / ".local/share/qmk1" if INSTALLED else ASSETS_DIR / "data"


def prepare(folder: Path) -> None:
    """Create the data folder for its owner alone, or say why it cannot be used."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        cause = None if os.access(folder, os.W_OK) else "it is not writable"
    except OSError as error:
        cause = error.strerror
    if cause:
        raise ImproperlyConfigured(
            f"{folder} cannot be the data folder ({cause}). Name another with QMK1_DATA_DIR."
        )


def database(url: str | None, folder: Path) -> dict[str, Any]:
    """The database that `url` names, or else SQLite in the data folder."""
    found: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "qmk1.sqlite3",
    }
    if url:
        try:
            found = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
        except ValueError:
            found = {"ENGINE": ""}
    if found["ENGINE"].endswith("sqlite3"):
        # IMMEDIATE makes a second writer wait its turn, where the default fails it as "locked".
        found["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    elif found["ENGINE"].endswith("postgresql"):
        found["ENGINE"] = "qmk1.postgresql"
        found.setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
    else:
        # The message must not quote the URL, which may hold a password.
        raise ImproperlyConfigured(
            "DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:PORT/NAME, with any "
            "special character in the password percent-encoded, or like sqlite:////PATH."
        )
    return found


def broker_url() -> str | None:
    """None where jobs run without a broker."""
    url = os.environ.get("CELERY_BROKER_URL", "").strip()
    if url and "://" not in url:
        raise ImproperlyConfigured("CELERY_BROKER_URL must look like redis://HOST:PORT/0.")
    return url or None


def stored_secret(folder: Path) -> str:
    """The installation's own secret, made on first use."""
    path = folder / "secret_key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # A link fails where the name exists, so two first starts agree on one secret.
            try:
                os.link(draft.name, path)
            except FileExistsError:
                pass
            except OSError:
                path.write_text(Path(draft.name).read_text())
    return path.read_text().strip()


def old_secret(folder: Path) -> str:
    """The secret before the present one, while it is being changed. It only ever decrypts."""
    path = folder / "secret_key.old"
    given = os.environ.get("QMK1_OLD_SECRET_KEY", "")
    return given or (path.read_text().strip() if os.path.isfile(path) else "")
