"""veraPDF's verdict on every PDF that the tests make.

With QMK1_KEEP_PDFS naming a folder, each PDF that a test lays out or seals is left there.
`python -m tests.pdfa FOLDER` then validates them all. So a new kind of PDF joins by having a test.
"""

import hashlib
import os
import re
import subprocess
import sys
import traceback
from contextlib import contextmanager
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

SEALED = "sealed"


def _packages_of_work():
    from records.kinds import KINDS

    return {kind.work_model.__module__.partition(".")[0] for kind in KINDS.values()}


def keep(pdf):
    """Have `pdf` validated. Its file is named after what made it, and after the test."""
    if not (folder := os.environ.get("QMK1_KEEP_PDFS")):
        return
    callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    makers = {name.partition(".")[0] for name in callers} & _packages_of_work()
    labels = sorted(makers) + ([SEALED] if b"/ByteRange" in pdf else [])
    test = re.sub(r"\W+", "_", os.environ.get("PYTEST_CURRENT_TEST", "").rpartition("::")[2])
    name = ".".join([*labels, test[:120], hashlib.sha256(pdf).hexdigest()[:8], "pdf"])
    Path(folder, name).write_bytes(pdf)


@contextmanager
def keeping():
    from django.db.models.signals import post_save

    from records.models import BaseIssued
    from typesetting import pdf

    write = pdf._write

    def write_and_keep(*arguments):
        content, missing = write(*arguments)
        # With characters missing, it is only a first try, and is laid out again.
        if not missing:
            keep(content)
        return content, missing

    def keep_if_sealed(instance, **signal):
        if isinstance(instance, BaseIssued) and b"/ByteRange" in bytes(instance.file.content):
            keep(bytes(instance.file.content))

    post_save.connect(keep_if_sealed)
    with mock.patch.object(pdf, "_write", write_and_keep):
        yield
    post_save.disconnect(keep_if_sealed)


def faults_by_file(folder):
    """Each PDF's name, and the rules of PDF/A-3b that it breaks."""
    command = [os.environ.get("QMK1_VERAPDF", "verapdf"), "--flavour", "3b", "--format", "xml"]
    done = subprocess.run([*command, folder], capture_output=True, check=False)
    found = {path.name: ["veraPDF gave no verdict"] for path in folder.glob("*.pdf")}
    if not done.stdout:
        sys.exit(f"veraPDF did not run: {done.stderr.decode(errors='replace')}")
    for job in ElementTree.fromstring(done.stdout).iter("job"):
        name, report = Path(job.findtext("item/name")).name, job.find("validationReport")
        if report is not None:
            rules = [f"{r.get('clause')}: {r.findtext('description')}" for r in report.iter("rule")]
            found[name] = [] if report.get("isCompliant") == "true" else rules or found[name]
    return found


def main(folder):
    import django
    from pypdf import PdfWriter

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    # An ordinary PDF goes in with the rest, to show that the validator can say no.
    control = PdfWriter()
    control.add_blank_page(100, 100)
    control.write(folder / "control.pdf")
    found = faults_by_file(folder)
    faults = [] if found.pop("control.pdf") else ["veraPDF passed a PDF that is not PDF/A."]
    faults += [f"{name}: {rule}" for name, rules in sorted(found.items()) for rule in rules]
    for kind in sorted({*_packages_of_work(), SEALED}):
        count = sum(kind in name.split(".") for name in found)
        print(f"{kind}: {count}")
        if not count:
            faults.append(f"No test made a PDF of the kind “{kind}”.")
    print(*faults, f"{len(found)} PDFs were checked as PDF/A-3b: {len(faults)} fault(s).", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
