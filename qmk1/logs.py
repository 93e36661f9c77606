"""One format for the log of every process, with secrets taken out of each line."""

import logging
import os
import re
from typing import Any
from urllib.parse import unquote, urlsplit

from qmk1 import environment

HIDDEN = "[hidden]"

_SECRET_VARIABLES = (
    "QMK1_SECRET_KEY",
    "QMK1_OLD_SECRET_KEY",
    "QMK1_SEAL_PASSPHRASE",
    "QMK1_SMTP_PASSWORD",
)
_PASSWORD_IN_URL = re.compile(r"(://[^/\s:@]*:)[^\s/]+(?=@)")
# The token of a reset link or an invitation: a long piece of a URL that is not plain words.
_TOKEN_IN_URL = re.compile(r"(?:(?<=[/=])|(?<=%2F))(?=[\w:%-]*[A-Z\d])[\w:%-]{24,}")
_AUTHORIZATION = re.compile(r"\b((?:Token|Bearer|Basic) )\S{16,}")


def _secrets() -> list[str]:
    found = [os.environ.get(name) for name in _SECRET_VARIABLES]
    for name in ("DATABASE_URL", "CELERY_BROKER_URL"):
        try:
            found.append(unquote(urlsplit(os.environ.get(name, "")).password or ""))
        except ValueError:
            found.append(os.environ[name])
    # A very short password would blot out pieces of ordinary words, and so give itself away.
    return [secret for secret in found if secret and len(secret) >= 6]


class Discreet(logging.Formatter):
    """Works on the finished line, so that tracebacks and libraries' messages are covered too."""

    def format(self, record: logging.LogRecord) -> str:
        # A refusal is no fault, and its traceback would only hide those that are.
        if getattr(record, "status_code", None) == 403:
            record.exc_info = record.exc_text = None
        line = super().format(record)
        for secret in _secrets():
            line = line.replace(secret, HIDDEN)
        line = _PASSWORD_IN_URL.sub(rf"\1{HIDDEN}", line)
        line = _AUTHORIZATION.sub(rf"\1{HIDDEN}", line)
        return _TOKEN_IN_URL.sub(HIDDEN, line)


def configuration() -> dict[str, Any]:
    """The value of `settings.LOGGING`. Security events are logged at every level."""
    usual = "info" if environment.production() else "warning"
    level = environment.choice("QMK1_LOG_LEVEL", ["info", "warning", "error"], usual).upper()
    ours = ("celery.apps", "django.server", "gunicorn.access", "gunicorn.error", "jobs", "qmk1")
    loggers = dict.fromkeys(ours, level) | {"qmk1.security": "INFO"}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {
            "discreet": {
                "()": Discreet,
                "fmt": "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s",
            }
        },
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
        # Other libraries say too much below a warning: fontTools reports each glyph of a PDF.
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            name: {"handlers": [], "level": least, "propagate": True}
            for name, least in loggers.items()
        },
    }
