"""The `qmk1` command."""

import os
import sys
from importlib import import_module

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class
from django.db import OperationalError

from analysis import __version__
from qmk1 import console, servers, working_folder

STANDALONE = {
    *("analyse", "budget", "calibrate", "read_table", "verify"),
    *("allan", "fit", "linearity", "permeation", "spectrum"),
}
"""Commands that work on a file alone, and so leave no data folder behind."""


def main() -> None:
    """Run one command. A fault of the settings or the database is told without a traceback."""
    working_folder.shut_out()
    console.spell_out_what_it_lacks()
    command = sys.argv[1] if sys.argv[1:] else "help"
    if command in ("version", "--version"):
        print(f"qmk1 {__version__}")
        return
    if command in STANDALONE | {"help", "--help", "-h"}:
        os.environ["QMK1_STANDALONE"] = "1"
    try:
        # Django would put off a fault in the settings, and then report it as an unknown command.
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
        if command in servers.COMMANDS:
            servers.COMMANDS[command](sys.argv[2:])
        elif command == "analyse":
            # It needs none of the apps, and loading them all would treble its time.
            load_command_class("comparisons", command).run_from_argv(sys.argv)
        else:
            execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OperationalError as error:
        if "--traceback" in sys.argv:
            raise
        advice = ""
        if "no such table" in str(error):
            advice = ". Check QMK1_DATA_DIR, or run `qmk1 migrate` if the installation is new."
        sys.exit(f"The database cannot be used: {error}{advice}")
