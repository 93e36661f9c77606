"""Every version must open the database and the backup of every version before it."""

import hashlib
import json
import lzma
import zipfile
from contextlib import suppress

import pytest
from django.apps import apps
from django.test import Client

from analysis import __version__
from analysis.outcome import PRESENT_RULES
from benchmarks.rig import synthetic
from comparisons.document.rule_sets import RULE_SETS
from comparisons.models import Attachment, Comparison, IssuedReport, Message, Run, Stage
from comparisons.trail import RULES_CHANGED
from dioxide.models import Campaign
from jobs.delivery import deliver, redeliver
from jobs.models import Job
from participants import institutes
from records.audit import trail
from records.encryption import PREFIX, Unreadable, decrypt
from records.models import AuditEntry, Rendering
from records.released_wording import OTHER
from tests.operations.contents import FROZEN, UPLOAD, qmk1

FOLDERS = sorted(path for path in FROZEN.iterdir() if path.is_dir())
each_version = pytest.mark.parametrize("frozen", FOLDERS, ids=lambda path: path.name)


def rows_in(frozen):
    """Each table of the backup, read without qmk1."""
    with zipfile.ZipFile(frozen / "backup.zip") as archive:
        for label, table in json.loads(archive.read("manifest.json"))["tables"].items():
            lines = archive.read(f"tables/{label}.jsonl").splitlines()
            yield label, table["columns"], [json.loads(line) for line in lines]


def as_archived(value):
    return (
        hashlib.sha256(value).hexdigest() if isinstance(value, bytes | memoryview) else str(value)
    )


def in_the_clear(value):
    """An upgrade encrypts second-factor seeds, which must then read as they did before."""
    if isinstance(value, str) and value.startswith(PREFIX):
        with suppress(Unreadable):
            return decrypt(value)
    return value


def assert_all_is_there_and_work_goes_on(frozen):
    counts = {}
    days = Run.objects.values_list("day", "details")
    assert days and all(day == details.get("began", "")[:10] for day, details in days)
    for label, columns, rows in rows_in(frozen):
        present = apps.get_model(label)._base_manager.order_by("pk").values_list(*columns)
        present = [list(map(in_the_clear, row)) for row in present]
        # A migration may add rows. It changes no value that was there.
        assert json.loads(json.dumps(list(present[: len(rows)]), default=as_archived)) == rows, (
            label
        )
        counts[label] = len(rows)
    count = sum(
        rows
        for label, rows in counts.items()
        if label.endswith("result") and label != "history.legresult"
    )
    assert qmk1("recompute", "--check") == f"Results recomputed: {count}. None differs.\n"
    assert bytes(Attachment.objects.get().file.content) == UPLOAD
    assert not AuditEntry.objects.filter(code__in=["", OTHER]).exists()

    for job in Job.objects.filter(state="queued"):
        deliver(job)
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
    client = Client()
    client.force_login(synthetic.staff())
    for work in (*Comparison.objects.all(), *Campaign.objects.all()):
        assert work.results.exists()
        assert trail(work).exists()
        assert client.get(work.get_absolute_url()).status_code == 200
    assert all(comparison.current_result for comparison in Comparison.objects.all())
    issued = IssuedReport.objects.get()
    report = client.get(issued.publication.get_absolute_url()).content
    assert hashlib.sha256(report).hexdigest() == issued.file.sha256
    assert synthetic.comparison(3, Stage.FINAL).publication
    if counts["dioxide.campaign"]:
        assert_releases_are_numbered_and_names_resolve()


def assert_releases_are_numbered_and_names_resolve():
    campaign = Campaign.objects.get(release__isnull=False)
    assert [release.number for release in campaign.releases.all()] == [2, 1]
    assert [owner.acronym for owner in campaign.release.printed.owners.values()] == [
        "SYN00",
        "SYN01",
    ]
    assert institutes.find("syn old").acronym == "SYN-NEW"


@pytest.mark.parametrize("name", ["1.0.0-full", __version__])
def test_each_version_is_frozen_with_rows_in_every_table(name):
    assert [label for label, _, rows in rows_in(FROZEN / name) if not rows] == []


def unpack(frozen, installation):
    database = lzma.decompress((frozen / "qmk1.sqlite3.xz").read_bytes())
    (installation.data / "qmk1.sqlite3").write_bytes(database)


def test_an_upgrade_keeps_and_reports_twins_and_keeps_a_report_that_was_handed_out(install, caplog):
    installation = install()
    with installation.attached():
        unpack(FROZEN / "1.0.0-full", installation)
        handed_out = bytes(Rendering.objects.get().content)
        qmk1("migrate")
        assert "“SYN-TWIN” and “Syn Twin” differ only in" in caplog.text
        found = [institutes.find(name).acronym for name in ("Syn Twin", "SYN-TWIN", "syntwin")]
        assert found == ["Syn Twin", "SYN-TWIN", "SYN-TWIN"]
        client = Client()
        client.force_login(synthetic.staff())
        assert [str(twin) for twin in client.get("/institutes/").context["twins"]] == found[1::-1]
        client.force_login(synthetic.participant(0))
        campaign = Campaign.objects.get(release__isnull=False)
        assert client.get(f"/dioxide/{campaign.pk}/report.pdf").content == handed_out


def test_an_upgrade_has_open_work_analysed_again_and_notes_the_new_rules(install):
    installation = install()
    with installation.attached():
        unpack(FROZEN / "1.0.0-full", installation)
        qmk1("migrate")
        qmk1("migrate")
        analysed = list(Comparison.objects.exclude(result=None))
        waiting = Job.objects.filter(key__startswith="upgrade:comparison:", state="queued")
        assert waiting.count() == len(analysed) == 4
        assert set(Message.objects.filter(event="Submitted the data").values_list("code")) == {
            ("submit",)
        }
        redeliver()
        for comparison in analysed:
            comparison.refresh_from_db()
            assert comparison.current_result.software == __version__
            moves = trail(comparison).filter(code=RULES_CHANGED.code, place="")
            assert RULE_SETS[PRESENT_RULES].title in moves.get().after


def test_this_version_is_frozen():
    assert (FROZEN / __version__).is_dir(), "run scripts/freeze"


@each_version
def test_a_frozen_database_is_opened(frozen, install):
    installation = install()
    with installation.attached():
        unpack(frozen, installation)
        qmk1("migrate")
        assert_all_is_there_and_work_goes_on(frozen)


@each_version
def test_a_frozen_backup_is_restored(frozen, empty):
    qmk1("restore", frozen / "backup.zip")
    assert_all_is_there_and_work_goes_on(frozen)
