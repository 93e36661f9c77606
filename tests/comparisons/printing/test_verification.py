"""`verify` against changed pages, forged attachments, other programs and later versions."""

import io
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import DecodedStreamObject

from analysis.outcome import PRESENT_RULES
from comparisons.printing import report
from comparisons.printing.content import Content, Prose
from comparisons.printing.verification import CONSTANTS, verify
from records.seals import examine, seal
from records.verifying.carrying import TEXT_FILE
from records.verifying.opening import Report
from records.verifying.wording import tied_numbers
from tests.reports import analysed, invented, npl_in_full
from tests.vouching import (
    certificate_of,
    files_of,
    loose_numbers,
    make_key,
    rewritten,
    with_carried,
)

OLD = Path(__file__).with_name("isciii-2017-v1.pdf")


@pytest.fixture(scope="module")
def case():
    return analysed(npl_in_full())


@pytest.fixture(scope="module")
def pdf(case):
    return report.report_pdf(*case, Content(prose=Prose(authors="A. Author\n{institute}")))


def swapped(html, one, other):
    assert one in html
    assert other in html
    return html.replace(one, "\0", 1).replace(other, one, 1).replace("\0", other)


@pytest.fixture(scope="module")
def forged(case):
    """Pages and carried text agree with each other. It has every change at once, to save time."""
    html = report.report_html(*case, Content(prose=Prose(authors="A. Author\n{institute}")))
    for old, new in (
        ("(0.49", "(0.94"),
        ("+ 1.0007", "+ 1.0070"),
        ("=&nbsp;8.53", "=&nbsp;8.35"),
        ("179.6", "197.6"),
        ("two standards agree: the", "two standards do not agree: the"),
    ):
        assert old in html, old
        html = html.replace(old, new, 1)
    rows = re.findall(r"(?s)<tr>\s*<td>4</td>\s*<td>420</td>.*?</tr>", html)
    html = swapped(html, *rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(report, "report_html", lambda *_: html)
        return report.report_pdf(*case, Content(prose=Prose(authors="A. Author\n{institute}")))


CHANGES = ("0.94", "1.0070", "8.35", "197.6", "do not agree")


@pytest.fixture
def command(tmp_path):
    def run(data, *options):
        (path := tmp_path / "report.pdf").write_bytes(data)
        call_command("verify", str(path), *options, stdout=(out := io.StringIO()))
        return " ".join(out.getvalue().split())

    return run


@pytest.fixture
def later_version(settings, tmp_path, monkeypatch):
    """Other words, no sentence with a fixed number, columns in another order, another organiser."""
    shutil.copytree(settings.TEMPLATES[0]["DIRS"][0] / "documents", tmp_path / "documents")
    for path in (tmp_path / "documents").rglob("*.html"):
        text = re.sub(r"\d+\.\d+(?=&nbsp;)", "some", path.read_text())
        text = text.replace("in table.heads %}", "in table.heads reversed %}")
        text = text.replace("cell in row %}", "cell in row reversed %}")
        path.write_text(text.replace(" the ", " this ").replace("{% contents %}", ""))
    monkeypatch.setattr("comparisons.printing.verdicts.degrees", lambda _: "See the table.")
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [tmp_path, *engine["DIRS"]]}]
    settings.ORGANISER = "Another body"


def on_page(pdf, index, change):
    def edit(writer):
        (stream := DecodedStreamObject()).set_data(
            change(writer.pages[index].get_contents().get_data())
        )
        writer.pages[index].replace_contents(stream)

    return rewritten(pdf, files_of(pdf), edit)


def test_a_report_verifies_under_another_organiser_and_says_what_was_checked(
    pdf, command, settings
):
    settings.ORGANISER = "Another body"
    told = command(pdf)
    assert told.startswith("Verified: the report of the comparison with NPL.")
    assert f"Rule set: {PRESENT_RULES}" in told
    assert "Every word and every number" in told.partition("Not checked:")[0]
    assert "The 2 figures" in told.partition("Not checked:")[2]
    assert "Seal: none" in told


def test_each_decimal_number_is_tied_to_its_quantity_or_is_a_known_constant(pdf):
    """Otherwise the report would fail once a later version no longer prints that number."""
    assert loose_numbers(pdf) <= CONSTANTS
    abstract = next(each for each in Report(pdf).carried().passages if "±" in each.text)
    ties = {number.text: tie for number, tie in tied_numbers(abstract)}
    assert ties["0.49"] == ("result.legs.0.points.3.d", 1)


def test_changed_pages_fail(pdf, forged):
    told = "\n".join(verify(rewritten(forged, files_of(pdf))).differences)
    assert re.search("Page 1 prints .*0.94.* where the report had .*0.49", told)
    for change in ("1.0070", "8.35", "197.6"):
        assert change in told


def test_pages_and_carried_text_that_were_changed_together_fail(forged):
    told = "\n".join(verify(forged).differences)
    for change in CHANGES:
        assert change in told
    assert told.count("prints “4 | 420 |") == 2


@pytest.mark.usefixtures("later_version")
def test_a_later_version_passes_the_report_and_says_how_far_it_checked(pdf, command):
    told = command(pdf, "--all")
    assert told.startswith("Verified in part")
    assert "worded by another edition" in told
    assert "(0.49 ±" in told.partition("Worded otherwise by this version:")[2]


@pytest.mark.usefixtures("later_version")
def test_a_later_version_still_catches_the_forgery(pdf, forged):
    told = "\n".join(verify(forged).differences)
    for change in CHANGES:
        assert change in told

    def keep_the_ties(carried):
        genuine = json.loads(files_of(pdf)[TEXT_FILE])["passages"]
        for passage, original in zip(carried["passages"], genuine, strict=True):
            passage["ties"] = original.get("ties", [])

    told = "\n".join(verify(with_carried(forged, keep_the_ties)).differences)
    assert "prints 0.94 for “result.legs.0.points.3.d”, and the attached data give 0.49" in told


def test_claiming_another_edition_hides_no_change(forged):
    found = verify(with_carried(forged, lambda carried: carried.update(edition="other")))
    for change in CHANGES:
        assert change in "\n".join(found.differences)
    assert sum("prints “4 | 420 |" in each for each in found.differences) == 2


def test_text_that_is_added_hidden_or_moved_fails(pdf):
    def shifted(data):
        heights = re.findall(rb" ([\d.]+) Tm", data)
        return data.replace(heights[8] + b" Tm", b"%f Tm" % (float(heights[8]) + 19))

    def repeated(data):
        return data + b"\nq 1 0 0 1 0 5 cm\n" + data.partition(b"\n")[2] + b"\nQ"

    for change, cause in (
        (lambda data: b"3 Tr\n" + data, "prints nothing where"),
        (lambda data: data.replace(b"0 0 0 rg", b"1 1 1 rg"), "prints nothing where"),
        (shifted, "prints .* where the report had"),
        (repeated, "stands where the report had nothing"),
    ):
        assert re.search(cause, "\n".join(verify(on_page(pdf, 0, change)).differences))
    note = FreeText(text="0.94", rect=(100, 500, 140, 512))
    noted = rewritten(pdf, files_of(pdf), lambda writer: writer.add_annotation(0, note))
    assert verify(noted).differences == [
        "Page 1: a comment, a stamp or a field was added, which may cover the text."
    ]


def test_forged_places_do_not_hide_swapped_cells(pdf):
    def swap(carried):
        cells = [each for each in carried["passages"] if each.get("text") == "80" and "row" in each]
        cells[0]["places"], cells[1]["places"] = cells[1]["places"], cells[0]["places"]

    assert "is out of its place" in verify(with_carried(pdf, swap)).differences[0]


def test_a_report_cannot_pass_for_an_older_one_by_losing_its_text(pdf):
    files = {name: data for name, data in files_of(pdf).items() if name != TEXT_FILE}
    assert verify(rewritten(pdf, files)).differences == [
        "The attachment printed.json was removed, so the printed text cannot be checked."
    ]


def test_typed_numbers_are_named_and_a_pasted_result_fails(pdf):
    def typed(text):
        def change(carried):
            carried["stated"]["content"]["prose"]["conclusion"] = text

        return verify(with_carried(pdf, change))

    found = typed("It was 1.0031 in 2008.")
    assert not found.complete
    assert "“1.0031”, which was typed in the conclusion." in found.not_checked
    pasted = (
        "The degree of equivalence is (0.13 ± 2.50) nmol/mol at 80 nmol/mol and "
        "(−0.07 ± 4.46) nmol/mol at 420 nmol/mol (k = 2)."
    )
    assert "The conclusion contradicts the result" in typed(pasted).differences[-1]


@pytest.mark.parametrize(
    "program",
    [
        "qpdf --linearize --object-streams=generate in.pdf out.pdf",
        "gs -q -o out.pdf -sDEVICE=pdfwrite in.pdf",
    ],
)
def test_a_file_saved_again_by_another_program_passes(pdf, program, tmp_path):
    if not shutil.which(program.split()[0]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("the program is not installed")
    (tmp_path / "in.pdf").write_bytes(pdf)
    subprocess.run(program.split(), cwd=tmp_path, check=True)
    assert verify((tmp_path / "out.pdf").read_bytes()).differences == []


def test_a_finding_may_keep_older_words_but_no_other_value():
    document, outcome = analysed(invented(scale=1.02))
    first, *others = outcome.findings
    older = replace(first, message=f"As it was once put. {first.message}")
    stored = replace(outcome, findings=(older, *others))
    found = verify(report.report_pdf(document, stored))
    assert (found.differences, found.complete) == ([], False)
    altered = replace(first, message=f"{first.message} It was 7.77.")
    found = verify(report.report_pdf(document, replace(outcome, findings=(altered, *others))))
    assert "7.77" in found.differences[0]


def test_the_first_report_that_carried_its_text_still_verifies():
    """Never write this file anew. It is sealed with a throwaway key."""
    pdf = OLD.with_name("example-v1.1.pdf").read_bytes()
    found = verify(pdf)
    assert found.differences == []
    assert found.numbers > 500
    assert examine(pdf)[0].holds


def test_an_older_report_says_what_was_not_checked(command):
    told = command(OLD.read_bytes())
    assert told.startswith("Verified in part")
    assert "Rule set: published-reports" in told
    for part in ("running text", "equations", "budgets", "figures"):
        assert part in told.partition("Not checked:")[2]


def test_the_command_names_the_signer_and_requires_a_seal_only_with_trust(pdf, command, tmp_path):
    key = make_key("Example Bureau")
    (trust := tmp_path / "trust.pem").write_bytes(certificate_of(key))
    sealed = seal(pdf, key)
    told = command(sealed, "--trust", str(trust))
    assert re.match("Verified: .*Example Bureau.*The signature holds.*Trusted, by", told)
    PdfWriter(clone_from=io.BytesIO(sealed)).write(saved := io.BytesIO())
    assert re.match("Verified: .* But its seal does not hold", command(saved.getvalue()))
    for data in (pdf, saved.getvalue(), seal(pdf, make_key("Example Bureau"))):
        with pytest.raises(CommandError, match="has no trusted seal that holds"):
            command(data, "--trust", str(trust))
    with pytest.raises(CommandError, match="holds no certificate"):
        command(sealed, "--trust", str(OLD))
