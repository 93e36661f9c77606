"""The public REST routes. They read only what has been published."""

from collections.abc import Sequence

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from comparisons.history.models import Participation
from comparisons.kcdb.equivalence import NOMINALS, Table, listed_results, table_of
from comparisons.kcdb.graph import graph_png, graph_svg
from comparisons.kcdb.package import package_zip
from comparisons.kcdb.serializers import EquivalenceTableSerializer
from comparisons.kcdb.spreadsheets import table_csv, table_xlsx
from reading.problems import InvalidInput, Problem
from reading.schema import quote
from reading.web.api import AnyAccept, RefusalSerializer
from reading.web.paging import declared_parameters, unknown_filters
from records.files import download
from typesetting.workbook import CONTENT_TYPE as XLSX

FORMATS = ("json", "csv", "xlsx")

NOMINAL = OpenApiParameter(
    "nominal", int, enum=NOMINALS, default=NOMINALS[0], description="In nmol/mol."
)
BAD_QUERY = OpenApiResponse(RefusalSerializer, "A parameter has a value that is not offered.")


class PublicView(APIView):
    authentication_classes = ()
    permission_classes = (AllowAny,)
    content_negotiation_class = AnyAccept


def _choice(request: Request, name: str, offered: Sequence[str]) -> str:
    """The first is the default."""
    given = request.query_params.getlist(name) or [offered[0]]
    if len(given) > 1:
        raise InvalidInput(Problem(name, "is given more than once", (name,)))
    if given[0] not in offered:
        cause = f"must be {' or '.join(offered)}, but is {quote(given[0])}"
        raise InvalidInput(Problem(name, cause, (name,)))
    return given[0]


def nominal_of(request: Request) -> int:
    """The key nominal value that the query asks for."""
    return int(_choice(request, "nominal", [str(nominal) for nominal in NOMINALS]))


def _table(request: Request, *, history: bool = False) -> Table:
    return table_of(listed_results(history=history), nominal_of(request), history=history)


def _file_name(table: Table, ending: str) -> str:
    return f"BIPM.QM-K1 equivalence at {table.nominal}{', history' * table.history}.{ending}"


class EquivalenceView(PublicView):
    @extend_schema(
        operation_id="kcdb_equivalence",
        summary="The latest final result of each member of the CIPM MRA",
        parameters=[
            NOMINAL,
            OpenApiParameter("history", bool, default=False, description="Earlier results too."),
            OpenApiParameter("format", str, enum=FORMATS, default=FORMATS[0]),
        ],
        responses={
            (200, "application/json"): EquivalenceTableSerializer,
            (200, "text/csv"): OpenApiTypes.STR,
            (200, XLSX): OpenApiTypes.BINARY,
            400: BAD_QUERY,
        },
    )
    def get(self, request: Request) -> HttpResponse:
        ending = _choice(request, "format", FORMATS)
        table = _table(request, history=_choice(request, "history", ("false", "true")) == "true")
        if ending == "csv":
            return download(_file_name(table, ending), table_csv(table), "text/csv; charset=utf-8")
        if ending == "xlsx":
            return download(_file_name(table, ending), table_xlsx(table), XLSX)
        warnings = unknown_filters(request, declared_parameters(self))
        return Response(EquivalenceTableSerializer(table, context={"warnings": warnings}).data)


class SvgGraphView(PublicView):
    @extend_schema(
        operation_id="kcdb_graph_svg",
        summary="The graph of equivalence, as SVG",
        parameters=[NOMINAL],
        responses={(200, "image/svg+xml"): OpenApiTypes.STR, 400: BAD_QUERY},
    )
    def get(self, request: Request) -> HttpResponse:
        table = _table(request)
        return download(_file_name(table, "svg"), graph_svg(table).encode(), "image/svg+xml")


class PngGraphView(PublicView):
    @extend_schema(
        operation_id="kcdb_graph_png",
        summary="The graph of equivalence, as PNG",
        parameters=[NOMINAL],
        responses={(200, "image/png"): OpenApiTypes.BINARY, 400: BAD_QUERY},
    )
    def get(self, request: Request) -> HttpResponse:
        table = _table(request)
        return download(_file_name(table, "png"), graph_png(table), "image/png")


class PackageView(PublicView):
    @extend_schema(
        operation_id="kcdb_package",
        summary="A final report with its abstract and its workbook",
        responses={
            (200, "application/zip"): OpenApiTypes.BINARY,
            404: OpenApiResponse(RefusalSerializer, "No final report has this number."),
        },
    )
    def get(self, request: Request, id: int) -> HttpResponse:
        entries = Participation.objects.select_related("institute", "publication__revision__result")
        if not (entry := entries.filter(comparison__pk=id, superseded_by=None).first()):
            raise NotFound("No comparison with this number has a final report.")
        return download(f"BIPM.QM-K1 {entry}.zip", package_zip(entry), "application/zip")
