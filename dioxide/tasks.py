"""A campaign's analysis, as a job."""

from typing import Any

from dioxide import evidence
from dioxide.document.evaluation import evaluate
from dioxide.document.outcome import RULES, Outcome
from dioxide.document.validation import parse_document
from dioxide.files.first_reader import read_stored
from dioxide.files.logs import read_log
from dioxide.models import KIND, Campaign, Result
from jobs.models import Job
from jobs.queue import JobType
from participants.models import Institute
from reading.choices import Choices
from records import results
from records.kinds import KINDS
from records.models import StoredFile


def outcome_of(inputs: dict[str, Any], rules: int = RULES, *, afresh: bool = False) -> Outcome:
    """Logs are found by their SHA-256, so an upload meanwhile cannot change what is analysed.

    Unless `afresh`, a spectrum that was fitted before in the same way is not fitted again.
    """
    logs = {}
    for kind, log in inputs["logs"].items():
        content = bytes(StoredFile.objects.filter(sha256=log["sha256"])[0].content)
        column, mark = log["column"], log["decimal"] or None
        if "reader" in log or "choices" in log:
            choices = Choices.load(log.get("choices", {}))
            logs[kind] = read_log(content, kind, column, mark, choices=choices)
        else:
            logs[kind] = read_stored(content, kind, column, mark)
    document, cited = parse_document(inputs["document"]), None
    if "characterisation" in inputs:
        pk = None if afresh else document.characterisation
        cited = evidence.characterised(inputs["characterisation"], pk)
    fits = evidence.fit_spectra(document, afresh=afresh)
    return evaluate(document, logs, fits=fits, characterised=cited, rules=rules)


def store_result(campaign: int, inputs: dict[str, Any]) -> Result:
    """Analyse these inputs in this process, and store the result."""
    result: Result = results.compute(KINDS[KIND], campaign, inputs)
    return result


@JobType
def analyse_campaign(job: Job, campaign: int, inputs: dict[str, Any]) -> int:
    """For the jobs that release 01117b9 left in the queue."""
    return store_result(campaign, inputs).pk


def request_analysis(campaign: Campaign) -> Job:
    """Leave a job that analyses the present inputs."""
    job = results.request(KINDS[KIND], campaign)
    assert job, "even an unfinished campaign is analysed"
    return job


def on_institute_changed(institute: Institute, before: Institute, **signal: Any) -> None:
    """An owner's acronym is among the inputs."""
    if institute.acronym != before.acronym:
        for campaign in Campaign.objects.filter(
            release=None, cylinders__owner=institute
        ).distinct():
            request_analysis(campaign)
