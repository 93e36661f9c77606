"""The public pages."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from comparisons import access, rounds
from comparisons.kcdb.equivalence import NOMINALS, all_results, listed_results, table_of
from comparisons.kcdb.graph import graph_svg
from comparisons.kcdb.pairwise import grid, matrix_of
from comparisons.models import Comparison, Publication
from participants.access import user_of

PAGE = 100


@login_not_required
@require_safe
def latest(request: HttpRequest) -> HttpResponse:
    """Each member's latest result, as a table and as a graph for each key value."""
    legs = listed_results()
    tables = [table_of(legs, nominal) for nominal in NOMINALS]
    graphs = [(table, graph_svg(table, standalone=False)) for table in tables]
    return render(request, "kcdb/latest.html", {"legs": legs, "graphs": graphs})


@login_not_required
@require_safe
def whole_history(request: HttpRequest) -> HttpResponse:
    """Every published result, a page at a time."""
    page = Paginator(all_results(), PAGE).get_page(request.GET.get("page"))
    return render(request, "kcdb/history.html", {"page": page, "nominals": NOMINALS})


@login_not_required
@require_safe
def reports(request: HttpRequest) -> HttpResponse:
    """Every final revision, also of institutes outside the CIPM MRA."""
    publications = (
        Publication.objects.select_related("revision__comparison__participation__institute")
        .defer("revision__content", "revision__comparison__header", "revision__comparison__prose")
        .order_by("-revision__comparison__participation__date", "revision__comparison_id", "-pk")
    )
    page = Paginator(publications, PAGE).get_page(request.GET.get("page"))
    return render(request, "kcdb/reports.html", {"page": page})


@login_not_required
@require_safe
def pairs(request: HttpRequest) -> HttpResponse:
    """The matrices of equivalence, and the published rounds."""
    legs = listed_results()
    matrices = [matrix_of(legs, nominal) for nominal in NOMINALS]
    published = Comparison.objects.exclude(publication=None)
    sources = published.filter(pk__in=published.values("rests_on")).select_related("institute")
    context = {
        "matrices": [(matrix, grid(matrix)) for matrix in matrices],
        "synthetic": {str(leg) for leg in legs if leg.participation.synthetic},
        "rounds": sources.order_by("-date"),
    }
    return render(request, "kcdb/pairs.html", context)


@login_not_required
@require_safe
def round_of(request: HttpRequest, pk: int) -> HttpResponse:
    """The comparisons that rest on this one's run. The page is public once its report is."""
    source = Comparison.objects.filter(pk=pk).exclude(publication=None).first()
    if source is None:
        if not request.user.is_authenticated:
            return redirect_to_login(request.path)
        source = access.comparison_or_404(user_of(request), pk)
    if source.rests_on and source.rests_on.publication_id:
        source = source.rests_on
    rows = rounds.rows_of(rounds.members(source, request.user))
    context = {"source": source, "rows": rows, "graphs": rounds.graphs(rows), "nominals": NOMINALS}
    return render(request, "kcdb/round.html", context)
