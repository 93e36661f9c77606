"""A budget's Monte Carlo check, as a job."""

from typing import Annotated, Any

from django.db.models import QuerySet
from pydantic import Field

from analysis.budgets.monte_carlo import FEWEST_TRIALS, MOST_TRIALS
from analysis.budgets.propagation import KEY_FRACTION
from instruments.budgets.evaluation import HIGHEST_FRACTION
from instruments.budgets.schema import parse_budget
from instruments.budgets.simulation import simulate_budget
from instruments.models import BudgetVersion
from jobs.models import Job
from jobs.queue import JobType, jobs_under
from reading.schema import Strict


class BudgetTrials(Strict):
    trials: Annotated[int, Field(strict=True, ge=FEWEST_TRIALS, le=MOST_TRIALS)] = 1_000_000
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**32)] = 1
    at: Annotated[float, Field(strict=True, ge=0, le=HIGHEST_FRACTION)] = KEY_FRACTION
    """The amount fraction, in nmol/mol."""


@JobType
def check_budget(job: Job, document: object, trials: int, seed: int, at: float) -> dict[str, Any]:
    """The job. It carries the budget, so a later edit does not change what it checks."""
    return simulate_budget(parse_budget(document), trials, seed, at, job.report)


def request_check(version: BudgetVersion, wanted: BudgetTrials) -> Job:
    """The job carries the budget, so that an edit meanwhile cannot change what it checks."""
    return check_budget.enqueue(
        f"{_key(version)}{wanted.trials}:{wanted.seed}:{wanted.at}",
        f"Monte Carlo check of {version}",
        document=version.document,
        **wanted.model_dump(),
    )


def checks_of(version: BudgetVersion) -> QuerySet[Job]:
    """The checks of the version as it now stands, newest first."""
    return jobs_under(_key(version)).order_by("-pk")


def _key(version: BudgetVersion) -> str:
    return f"budget:{version.pk}:{version.fingerprint}:"
