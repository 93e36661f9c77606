"""The routes of a campaign."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from dioxide import editing, releasing, report, selectors
from dioxide.additions import Addition
from dioxide.api.shapes import CampaignDetails, DioxideEntrySerializer, LogOptions
from dioxide.document.schema import Document
from dioxide.document.starting import as_replacement
from dioxide.document.validation import parse_document
from dioxide.files.logs import LOG_TITLES, LogKind
from dioxide.models import Campaign
from dioxide.tasks import request_analysis
from participants.access import staff_of, user_of
from reading.schema import parse
from reading.web.api import AnyAccept, FileParser, document_in
from reading.web.routes import body_of, choices_in, is_choice, refusals
from records.changes import Conflict
from records.files import PDF, download
from records.versioning import ETAG, IF_MATCH, seen_by, tagged, too_late

BYTES = FileParser.media_type
KIND = OpenApiParameter("kind", location=OpenApiParameter.PATH, enum=list(LOG_TITLES))
OPTIONS = [
    OpenApiParameter(name, schema, description=description)
    for name, schema, description in (
        ("name", {"type": "string", "maxLength": 200}, "The file's name."),
        ("column", {"type": "string", "maxLength": 200}, "The header or number of the readings."),
        ("decimal", {"type": "string", "enum": [".", ","]}, "The decimal mark."),
    )
]


@extend_schema_view(
    get=extend_schema(
        summary="List the nitrogen dioxide campaigns that you may see",
        responses={200: DioxideEntrySerializer(many=True), **refusals(404)},
    )
)
class Campaigns(ListAPIView[Campaign]):
    serializer_class = DioxideEntrySerializer
    queryset = Campaign.objects.none()

    def get_queryset(self) -> QuerySet[Campaign]:
        return selectors.campaigns_for(user_of(self.request))

    @extend_schema(
        summary="Create a campaign (staff)",
        request=Document,
        responses={201: CampaignDetails, **refusals(400, 415)},
    )
    def post(self, request: Request) -> Response:
        user = staff_of(request)
        answer = _details(request, editing.create(request.data, by=user))
        answer.status_code = 201
        return answer


class Details(APIView):
    @extend_schema(
        summary="Read a campaign",
        parameters=[ETAG],
        responses={200: CampaignDetails, **refusals(404)},
    )
    def get(self, request: Request, id: int) -> Response:
        return _details(request, selectors.campaign_or_404(user_of(request), id))

    @extend_schema(
        summary="Replace a campaign's document (staff)",
        description="What it leaves out of the weighing, the infrared analysis, the correlations, "
        "the molar volume, the facility's description and the characterisation stays as stored.",
        parameters=[IF_MATCH, ETAG],
        request=Document,
        responses={200: CampaignDetails, **refusals(400, 404, 412, 415)},
    )
    def put(self, request: Request, id: int) -> Response:
        campaign = selectors.campaign_for_staff(user_of(request), id)
        stored = selectors.inputs_of(campaign)["document"]
        parts = as_replacement(parse_document(document_in(request.data)), stored)
        return update_campaign(request, campaign, parts, {})


@extend_schema(parameters=[KIND])
class Log(APIView):
    content_negotiation_class = AnyAccept
    parser_classes = [FileParser]

    @extend_schema(
        summary="Download a log as it was uploaded (staff)",
        responses={(200, BYTES): OpenApiTypes.BINARY, **refusals(404)},
    )
    def get(self, request: Request, id: int, kind: str) -> HttpResponse:
        campaign = selectors.campaign_for_staff(user_of(request), id)
        file = selectors.log_or_404(campaign, _kind(kind)).file
        return download(file.name, file.content)

    @extend_schema(
        summary="Upload a log (staff)",
        description="The body is the file. A sequence log replaces the document's steps. The "
        "query also takes a preview's choices: column-N, unit-N, time_format, date_order, "
        "interval, missing, instrument, table and encoding.",
        parameters=[*OPTIONS, IF_MATCH, ETAG],
        request={BYTES: OpenApiTypes.BINARY},
        responses={200: CampaignDetails, **refusals(400, 404, 412, 415)},
    )
    def put(self, request: Request, id: int, kind: str) -> Response:
        campaign, known = selectors.campaign_for_staff(user_of(request), id), _kind(kind)
        own = {k: v for k, v in request.query_params.dict().items() if not is_choice(k)}
        given, choices = parse(LogOptions, own), choices_in(request)
        content = body_of(request)
        upload = editing.prepare_log(
            known, given.name, content, given.column, given.decimal, choices=choices
        )
        return update_campaign(request, campaign, {}, {known: upload})

    @extend_schema(
        summary="Take a log out of a campaign (staff)",
        parameters=[IF_MATCH, ETAG],
        responses={200: CampaignDetails, **refusals(400, 404, 412)},
    )
    def delete(self, request: Request, id: int, kind: str) -> Response:
        campaign = selectors.campaign_for_staff(user_of(request), id)
        selectors.log_or_404(campaign, known := _kind(kind))
        return update_campaign(request, campaign, {}, {known: None})


class Result(APIView):
    @extend_schema(
        summary="Read a campaign's result",
        description="409 until there is one. While `current` is false, a newer one is due.",
        responses={200: report.Result, **refusals(404, 409)},
    )
    def get(self, request: Request, id: int) -> Response:
        campaign = selectors.campaign_or_404(user := user_of(request), id)
        if (shown := selectors.shown_to(user, campaign)) is None:
            return Response({"detail": "The campaign has not been analysed yet."}, status=409)
        return Response(report.dump_result(shown))


class Analysis(APIView):
    @extend_schema(
        summary="Try a failed analysis again (staff)",
        request=None,
        responses={200: CampaignDetails, **refusals(404)},
    )
    def post(self, request: Request, id: int) -> Response:
        campaign = selectors.campaign_for_staff(user_of(request), id)
        request_analysis(campaign)
        return _details(request, campaign)


class Report(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        summary="Download a campaign's report",
        description="409 until the result is complete and up to date.",
        responses={(200, PDF): OpenApiTypes.BINARY, **refusals(404, 409)},
    )
    def get(self, request: Request, id: int) -> HttpResponse:
        campaign = selectors.campaign_or_404(user := user_of(request), id)
        if (shown := selectors.shown_to(user, campaign)) is None or not shown.complete:
            return Response({"detail": report.NOT_READY}, status=409)
        return report.download_report(campaign, shown)


class Release(APIView):
    @extend_schema(
        summary="Release the results to the cylinders' owners (staff)",
        request=releasing.Releasing,
        responses={200: CampaignDetails, **refusals(400, 404, 415)},
    )
    def post(self, request: Request, id: int) -> Response:
        campaign = selectors.campaign_for_staff(user := user_of(request), id)
        given = parse(releasing.Releasing, request.data)
        releasing.release(campaign, given.input_hash, by=user, reason=given.reason)
        return _details(request, campaign)


class Reopen(APIView):
    @extend_schema(
        summary="Withdraw the results and reopen the campaign (staff)",
        request=releasing.Reopening,
        responses={200: CampaignDetails, **refusals(400, 404, 415)},
    )
    def post(self, request: Request, id: int) -> Response:
        campaign = selectors.campaign_for_staff(user := user_of(request), id)
        releasing.reopen(campaign, parse(releasing.Reopening, request.data).reason, by=user)
        return _details(request, campaign)


def _kind(kind: str) -> LogKind:
    for known in LOG_TITLES:
        if known == kind:
            return known
    raise Http404


def update_campaign(
    request: Request,
    campaign: Campaign,
    parts: dict[str, Any],
    logs: dict[LogKind, editing.Upload | None],
    addition: Addition | None = None,
) -> Response:
    """Save, and answer with the campaign. An `If-Match` that is out of date is refused."""
    try:
        editing.update(
            campaign, parts, logs, by=user_of(request), seen=seen_by(request), addition=addition
        )
    except Conflict as conflict:
        return too_late(conflict)
    return _details(request, campaign)


def _details(request: Request, campaign: Campaign) -> Response:
    if (user := user_of(request)).is_staff:
        inputs, job = selectors.inputs_of(campaign), selectors.job_of(campaign)
    elif shown := selectors.shown_to(user, campaign):
        inputs, job = {"document": shown.document.model_dump(mode="json"), "logs": {}}, None
    else:
        raise Http404
    details = {
        "id": campaign.pk,
        "released": campaign.release and campaign.release.created,
        "analysis": job and {"state": job.state, "error": job.error},
    }
    data = CampaignDetails.model_validate(details | inputs).model_dump(mode="json")
    return tagged(data, editing.WHOLE.version(inputs))
