"""A comparison's link: what it rests on, whether that is still valid, and the choice of it."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from analysis.rules.schedule import OLDEST_LINK_MONTHS, over_months, written_age
from comparisons import access, linking, sources, storage
from comparisons.document.dates import run_dates
from comparisons.document.schema import Document
from comparisons.linking import LABORATORY, RUN
from comparisons.models import Comparison
from comparisons.pages.frame import own_comparison, page, staff_comparison
from comparisons.register import FOLLOWING
from participants.access import require_staff
from participants.models import Institute, User
from reading.problems import InvalidInput
from reading.web.posting import form_page


class LinkForm(forms.Form):
    """Its fields are the arguments of `linking.set_link`."""

    source = forms.ModelChoiceField(
        Comparison.objects.all(),
        label=RUN,
        required=False,
        # Two runs of one standard differ only at the end of their long labels.
        widget=forms.Select({"class": "wide"}),
        help_text="It becomes the calibration, with nothing to type. If its standard is another "
        "laboratory's, this is a linked comparison. A run is offered from its Draft A on.",
    )
    linking = forms.ModelChoiceField(
        Institute.objects.filter(is_pilot=False),
        label=LABORATORY,
        required=False,
        empty_label="None, or as in the run",
        help_text="Needed only if the calibration of its standard is still to be entered.",
    )

    def offer(self, chosen: Comparison | None = None, besides: int | None = None) -> None:
        """List the runs to choose from. `chosen` stays listed even if it is no longer on offer."""
        listed = {o.source.pk: str(o) for o in sources.offers() if o.source.pk != besides}
        if chosen:
            listed.setdefault(chosen.pk, str(chosen))
        none = ("", "None: the run is entered in this comparison")
        self.fields["source"].widget.choices = [none, *listed.items()]


def _validity(comparison: Comparison, document: Document, user: User) -> dict[str, Any]:
    """The link's age at the last leg, or today if there is none yet, and what was done since."""
    days = run_dates(document)
    # The day of a run that is entered here is as secret as the rest of it.
    known = comparison.rests_on_id or access.sees_everything(comparison, user)
    if not (known and (calibrated := days.pop("calibration", None))):
        return {}
    until: date = max(days.values(), default=timezone.localdate())
    standard = document.instruments.transfer
    changes = [change.dump() for change in (standard and standard.modifications) or ()]
    row = comparison.standards.filter(role="transfer").select_related("instrument").first()
    if (
        row
        and row.instrument
        and not access.is_others(comparison, user, ("instruments", "transfer"))
    ):
        # Its owner and the pilot also see those that were made after the last leg.
        changes = [
            dict(each) for each in row.instrument.modifications.values("date", "description")
        ]
    since = [c for c in changes if c["date"] >= calibrated.isoformat()[: len(c["date"])]]
    return {
        "calibrated": calibrated,
        "standard": row.instrument if row else None,
        "age": written_age(calibrated, until) if until >= calibrated else "",
        "measured": bool(days),
        "too_old": over_months(calibrated, until, OLDEST_LINK_MONTHS),
        "oldest": OLDEST_LINK_MONTHS,
        "modifications": since,
    }


@form_page
def link(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what the comparison rests on. Staff can choose it here."""
    comparison, user = own_comparison(request, pk)
    source, posted = comparison.rests_on, request.POST if request.method == "POST" else None
    initial = {
        "source": comparison.rests_on_id,
        "linking": None if source else comparison.linking_id,
    }
    form = LinkForm(posted, initial=initial)
    if posted is not None:
        require_staff(user)
    if form.is_valid():
        given = form.cleaned_data
        # Giving up the source alone leaves the comparison with its linking laboratory.
        laboratory = given["linking"] or (
            comparison.linking if source and not given["source"] else None
        )
        try:
            linking.set_link(comparison, given["source"], laboratory, by=user)
        except InvalidInput as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, "The link is saved.")
            return redirect(request.path)
    choosing = user.is_staff and comparison.stage in FOLLOWING and comparison.protocol == "B"
    if choosing or form.errors:
        form.offer(source, besides=comparison.pk)
    document, published = storage.load(comparison), comparison.publication
    outdated = []
    if user.is_staff and published and comparison.link_outdated:
        outdated = sources.missed_changes(comparison, published.revision.result.inputs)
    return page(
        request,
        comparison,
        "link",
        200 if posted is None else 400,
        **_validity(comparison, document, user),
        # Until it is published, the source is its own laboratories' business.
        source=source
        if source and (source.publication_id or access.reader_of(source, user))
        else None,
        opens_source=bool(source and access.reader_of(source, user)),
        problems=sources.link_problems(comparison, document)
        if user.is_staff and not comparison.closed
        else [],
        outdated=outdated,
        form=form if choosing or form.errors else None,
    )


@require_POST
def uphold(request: HttpRequest, pk: int) -> HttpResponse:
    """Let a final report stand although its source was corrected, with the reason."""
    comparison, user = staff_comparison(request, pk)
    try:
        linking.uphold(comparison, request.POST.get("text", ""), by=user)
    except InvalidInput as refusal:
        messages.error(request, f"{refusal} You wrote: {request.POST.get('text', '')[:2000]}")
    else:
        messages.success(request, "The report stands. The audit trail has your reason.")
    return redirect("comparisons:link", pk)
