"""A script that draws a report for each line that it reads, and answers with what that took.

It runs on whichever qmk1 is on the path, so it uses only names that release 01117b9 has too.
"""

import importlib
import io
import json
import os
import sys
import time
from pathlib import Path

import django
import pypdf
from django.conf import settings

BUDGETS = {"reference": "bipm-srp27", "national": "isciii-srp22", "transfer": "isciii-49ips"}


def require_one_source() -> None:
    """A release that ran on some of today's packages would not be the release."""
    source = Path(os.environ["PYTHONPATH"]).resolve()
    for package in ("analysis", "comparisons", "instruments", "qmk1", "typesetting"):
        [folder] = importlib.import_module(package).__path__
        if Path(folder).resolve().parent != source:
            sys.exit(f"{package} was imported from {folder}, and not from {source}.")


def main() -> None:
    """ISCIII 2017 with its three budgets: protocol B with two legs is the longest usual report."""
    os.environ |= {"QMK1_STANDALONE": "1", "DJANGO_SETTINGS_MODULE": "qmk1.settings"}
    django.setup()
    from comparisons.document.evaluation import evaluate
    from comparisons.document.validation import read_document
    from instruments.demo import published_budget

    report = importlib.import_module("comparisons.documents.report")
    data = json.loads((settings.EXAMPLES_DIR / "isciii-2017.json").read_bytes())
    data["budgets"] = {name: published_budget(name).dump() for name in BUDGETS.values()}
    for run in data["runs"]:
        for role in BUDGETS.keys() & run.keys():
            run[role]["budget"] = BUDGETS[role]
    document = read_document(data)
    outcome = evaluate(document)
    require_one_source()
    for _ in sys.stdin:
        start = time.process_time()
        pdf = report.report_pdf(document, outcome)
        seconds = time.process_time() - start
        pages = len(pypdf.PdfReader(io.BytesIO(pdf)).pages)
        peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
        print(json.dumps([seconds, pages, peak * 1024 / 1e6]), flush=True)


if __name__ == "__main__":
    main()
