"""A comparison's part in `records.results`: the pointers and counts that its lists are read by."""

from django.db import transaction

from comparisons import storage
from comparisons.document.rule_sets import rule_change, rule_set
from comparisons.findings import count_open
from comparisons.history.recording import record_check
from comparisons.models import KIND, Comparison, Result, Stage
from comparisons.trail import RULES_CHANGED
from jobs.models import Job
from jobs.queue import JobType
from records import results
from records.audit import record
from records.changes import Change
from records.kinds import KINDS, Data


def refresh(comparison: Comparison) -> None:
    """Note the inputs' hash, and have them analysed if they are complete. Needs the lock."""
    inputs = KINDS[KIND].inputs(comparison)
    comparison.input_hash = KINDS[KIND].hash(inputs)
    comparison.job = results.request(KINDS[KIND], comparison, inputs)
    comparison.save(update_fields=["input_hash", "job"])
    adopt(comparison)


@transaction.atomic
def request_analysis(comparison: Comparison) -> None:
    """Ask for the result of the present data, for example after a failed analysis."""
    refresh(storage.locked(comparison.pk))


def awaits_upgrade(comparison: Comparison) -> bool:
    """Whether its next revision has to wait for the present software to analyse it."""
    if comparison.released or comparison.stage == Stage.WITHDRAWN or not comparison.current_result:
        return False
    return comparison.current_result.software != results.software()


def catch_up(comparison: Comparison) -> None:
    """Queue the analysis that an upgrade has made necessary, unless it has been asked for."""
    key = results.job_key(KINDS[KIND], comparison.pk, comparison.input_hash)
    if awaits_upgrade(comparison) and not Job.objects.filter(key=key).exists():
        request_analysis(comparison)
        comparison.refresh_from_db()


def adopt(comparison: Comparison) -> None:
    """Point to the newest result of the present inputs; an issued draft keeps the one it has."""
    fitting = comparison.results.filter(input_hash=comparison.input_hash).order_by("pk").last()
    revision = comparison.latest_revision if comparison.released else None
    if revision and revision.result.input_hash == comparison.input_hash:
        fitting = revision.result
    if fitting:
        _note_new_rules(comparison, fitting)
        comparison.result = fitting
        comparison.save(update_fields=["result"])
    record_check(comparison)
    count_open(comparison)


def _note_new_rules(comparison: Comparison, result: Result) -> None:
    """Enter a move to another rule set in the trail, with what it changes for the same data."""
    earlier = comparison.result
    if not earlier or earlier.outcome.get("rules") == result.outcome.get("rules"):
        return
    before, after = earlier.analysis, result.analysis
    entries = [Change("", rule_set(before.rules).title, rule_set(after.rules).title)]
    if earlier.input_hash == result.input_hash:
        change = rule_change(before, after)
        entries += (Change(sentence, "", "") for sentence in change.figures)
        entries += (Change(f"New {each.level}", "", each.message) for each in change.added)
        entries += (Change("No longer a finding", each.message, "") for each in change.dropped)
    record(comparison, RULES_CHANGED, entries, by=None)


def recheck(result: Result) -> list[str]:
    """How a stored result differs from a new analysis of its inputs. Empty if they agree."""
    return results.recheck(KINDS[KIND], result)


def analyse_now(comparison: Comparison) -> Result | None:
    """Compute the result in this process, without a job."""
    return results.compute_now(KINDS[KIND], comparison)


def request_recomputation(comparison: Comparison) -> Job:
    """Leave a job that analyses the comparison with the present software."""
    return results.request_recomputation(KINDS[KIND], comparison)


@JobType
def analyse(job: Job, comparison: int, document: Data) -> dict[str, int]:
    """This and `recompute` are for the jobs that release 01117b9 left in the queue."""
    return {"result": results.compute(KINDS[KIND], comparison, document).pk}


@JobType
def recompute(job: Job, comparison: int) -> dict[str, int | None]:
    """The job that gives a comparison its result by the present software."""
    result = analyse_now(Comparison.objects.get(pk=comparison))
    return {"result": result.pk if result else None}
