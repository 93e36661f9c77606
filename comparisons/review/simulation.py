"""The Monte Carlo check of a result, which a reviewer can ask for."""

from typing import Any

from comparisons.document.simulation import simulate
from comparisons.models import Result
from jobs.models import Job
from jobs.queue import JobType, jobs_under

TRIALS = (10_000, 100_000, 1_000_000)


@JobType
def simulate_result(job: Job, result: int, trials: int, seed: int) -> dict[str, Any]:
    """The job. It uses the inputs and the rule set that the result was computed with."""
    stored = Result.objects.get(pk=result)
    return simulate(stored.inputs, trials, seed, job.report, stored.analysis.rules)


def request_simulation(result: Result, trials: int, seed: int) -> Job:
    """The job for this result, count of trials and seed."""
    return simulate_result.enqueue(
        f"simulate:{result.pk}:{trials}:{seed}",
        f"Monte Carlo check of {result.comparison}",
        result=result.pk,
        trials=trials,
        seed=seed,
    )


def simulation_of(result: Result, job: int | None = None) -> Job | None:
    """The one that was asked for by its number, or else the latest."""
    jobs = jobs_under(f"simulate:{result.pk}:")
    return (jobs.filter(pk=job) if job else jobs).order_by("pk").last()
