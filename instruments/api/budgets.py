"""The routes that read and write `qmk1-budget/1`."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from analysis.budgets.propagation import KEY_FRACTION
from instruments import services
from instruments.api.register import instrument_or_404
from instruments.api.shapes import BudgetCheck, BudgetResult, BudgetVersionSerializer
from instruments.budgets.evaluation import HIGHEST_FRACTION, dump_evaluation
from instruments.budgets.schema import Budget, parse_budget
from instruments.models import BudgetVersion
from instruments.selectors import versions_for
from instruments.tasks import BudgetTrials, checks_of, request_check
from jobs.models import Job
from participants.access import user_of
from reading.numbers import parse_number
from reading.problems import InvalidInput, Problem
from reading.schema import parse
from reading.web.api import BAD, UNKNOWN, RefusalSerializer
from records.changes import Conflict
from records.versioning import ETAG, IF_MATCH, seen_by, tagged, too_late

AT = OpenApiParameter(
    "at",
    {"type": "number", "minimum": 0, "maximum": HIGHEST_FRACTION, "default": KEY_FRACTION},
    description="The amount fraction that the rows are for, in nmol/mol.",
)


def version_or_404(request: Request, id: int) -> BudgetVersion:
    return get_object_or_404(versions_for(user_of(request)), pk=id)


class Versions(APIView):
    @extend_schema(
        summary="Add a version of an instrument's budget",
        description="Where a version already says the same, that one is the answer.",
        request=Budget,
        responses={201: BudgetVersionSerializer, **BAD, **UNKNOWN},
    )
    def post(self, request: Request, id: int) -> Response:
        instrument, budget = instrument_or_404(request, id), parse_budget(request.data)
        version = services.find_or_add_budget(instrument, budget, by=user_of(request))
        return Response(BudgetVersionSerializer(version).data, status=201)


class Version(APIView):
    @extend_schema(summary="Read a budget", parameters=[ETAG], responses={200: Budget, **UNKNOWN})
    def get(self, request: Request, id: int) -> Response:
        version = version_or_404(request, id)
        return tagged(version.budget.dump(), version.fingerprint)

    @extend_schema(
        summary="Replace a budget",
        description="A frozen version answers 409: add a new version in its place.",
        parameters=[IF_MATCH, ETAG],
        request=Budget,
        responses={200: Budget, 409: RefusalSerializer, 412: RefusalSerializer, **BAD, **UNKNOWN},
    )
    def put(self, request: Request, id: int) -> Response:
        version, budget = version_or_404(request, id), parse_budget(request.data)
        try:
            saved = services.edit_budget(
                version, budget, seen=seen_by(request), by=user_of(request)
            )
        except services.Frozen as frozen:
            return Response({"detail": str(frozen)}, status=409)
        except Conflict as conflict:
            return too_late(conflict)
        return tagged(saved.budget.dump(), saved.fingerprint)


class Result(APIView):
    @extend_schema(
        summary="Evaluate a budget",
        parameters=[AT],
        responses={200: BudgetResult, 400: RefusalSerializer, **UNKNOWN},
    )
    def get(self, request: Request, id: int) -> Response:
        version = version_or_404(request, id)
        try:
            at = parse_number(request.query_params.get("at", str(KEY_FRACTION)))
        except ValueError as error:
            raise InvalidInput(Problem("at", str(error), ("at",))) from None
        return Response(dump_evaluation(version.budget, at))


class Checks(APIView):
    @extend_schema(
        summary="Ask for a Monte Carlo check of a budget",
        request=BudgetTrials,
        responses={202: BudgetCheck, **BAD, **UNKNOWN},
    )
    def post(self, request: Request, id: int) -> Response:
        job = request_check(version_or_404(request, id), parse(BudgetTrials, request.data))
        return Response(job_state(job), status=202)


class Check(APIView):
    @extend_schema(
        summary="Read a Monte Carlo check",
        description="Once the budget is edited, its earlier checks are no longer found.",
        responses={200: BudgetCheck, **UNKNOWN},
    )
    def get(self, request: Request, id: int, check_id: int) -> Response:
        checks = checks_of(version_or_404(request, id))
        return Response(job_state(get_object_or_404(checks, pk=check_id)))


def job_state(job: Job) -> dict[str, object]:
    """A job's progress, and its result once it has one, as the API gives them."""
    fields = ("id", "state", "progress", "error")
    return {name: getattr(job, name) for name in fields} | {"result": job.output}
