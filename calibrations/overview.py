"""A laboratory at a glance: what falls due, its whole chain, and an instrument's history."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from calibrations.access import own
from calibrations.document.chain import KEY_COMPARISON, REFERENCE, links_of, links_to_standard
from calibrations.document.readings import instrument_name
from calibrations.document.schema import Link
from calibrations.models import Calibration, Certificate, Photometer, details_of
from calibrations.printing.chain_picture import Node
from calibrations.traceability import Basis, Chains, has_failed, name_of, standing_certificates
from instruments.models import Instrument
from instruments.standing import KeyResult
from participants.models import User
from records.folding import fold

SOON = timedelta(days=60)


@dataclass(frozen=True)
class Due:
    """An instrument or a standard, and the last day on which its result holds."""

    name: str
    owner: str
    day: date
    last: str
    """The result that runs out."""
    url: str
    failed: bool
    """In that result. It then needs attention now, whatever the day."""

    @property
    def overdue(self) -> bool:
        return self.day < timezone.localdate()

    @property
    def soon(self) -> bool:
        """Also true once it is overdue."""
        return self.day <= timezone.localdate() + SOON


def standard_url(standard: Instrument) -> str:
    return reverse("calibrations:standard", args=[standard.pk])


def calibrations_for(user: User, search: str = "") -> QuerySet[Calibration]:
    """Those that match each word, by customer, instrument, standard or certificate's number."""
    related = ("photometer__customer", "photometer__registered", "photometer__laboratory")
    rows = own(Calibration, user).select_related(*related, "standard", "certificate")
    words = search.replace("\0", "").split()[:10]
    photometers = own(Photometer, user).select_related("customer", "registered", "laboratory")
    names = {each.pk: fold(f"{each.owner} {each}") for each in photometers} if words else {}
    for word in words:
        key = fold(word[:200])
        numbered = own(Certificate, user).filter(reference__icontains=word[:200])
        rows = rows.filter(
            Q(photometer__in=[pk for pk, name in names.items() if key in name])
            | Q(standard__search_key__contains=key)
            | Q(pk__in=numbered.values("calibration"))
        )
    return rows.defer("certificate__content", "certificate__fields")


def latest_certificates(chains: Chains) -> list[Certificate]:
    """Of each instrument that is not retired."""
    latest = {each.photometer_id: each for each in reversed(chains.certificates)}
    return [each for each in latest.values() if not each.photometer.fields.get("retired")]


def falling_due(chains: Chains) -> list[Due]:
    """Every standard and instrument that has a result, the earliest first."""
    laboratory, today = chains.laboratory, timezone.localdate()
    found = [
        Due(
            str(c.photometer),
            c.photometer.owner,
            c.due,
            name_of(c),
            c.photometer.get_absolute_url(),
            has_failed(c),
        )
        for c in latest_certificates(chains)
        if not c.photometer.registered_id
    ]
    ours = Photometer.objects.filter(laboratory=laboratory).exclude(registered=None)
    retired = {each.fields["registered"] for each in ours if each.fields.get("retired")}
    for standard in laboratory.instruments.exclude(pk__in=retired):
        if basis := chains.basis(standard, today):
            name = instrument_name(details_of(standard), str(standard))
            day, url = chains.due(basis), standard_url(standard)
            found.append(Due(name, str(laboratory), day, name_of(basis), url, has_failed(basis)))
    return sorted(found, key=lambda each: (each.day, each.name))


def history_of(photometer: Photometer) -> list[Certificate]:
    """Its standing certificates, the latest first."""
    certificates = standing_certificates(photometer.laboratory).filter(photometer=photometer)
    return list(certificates.select_related("result", "standard"))


def whole_chain(chains: Chains) -> list[Node]:
    """From the top down to each instrument, by way of each one's latest result."""
    today = timezone.localdate()
    standards = {each.pk: each for each in chains.laboratory.instruments.all()}
    bases = {pk: chains.basis(standard, today) for pk, standard in standards.items()}
    below: dict[int, list[Certificate]] = defaultdict(list)
    for certificate in latest_certificates(chains):
        if not certificate.photometer.registered_id:
            below[certificate.standard_id].append(certificate)
    roots = []
    for pk, basis in bases.items():
        if isinstance(basis, Certificate) and basis.photometer.registered_id == pk:
            below[basis.standard_id].append(basis)
        else:
            roots.append(pk)
    drawn: set[int] = set()

    def descend(pk: int, depth: int) -> Iterator[Node]:
        drawn.add(pk)
        for certificate in sorted(below[pk], key=lambda each: each.photometer.owner):
            photometer = certificate.photometer
            evidence = f"Certificate {certificate}, {certificate.date}"
            link = Link(instrument=str(photometer), owner=photometer.owner, evidence=evidence)
            yield Node(link, depth, _warning(chains, certificate), photometer.get_absolute_url())
            if photometer.registered_id and photometer.registered_id not in drawn:
                yield from descend(photometer.registered_id, depth + 1)

    nodes: list[Node] = []
    # Two standards that were each last calibrated against the other hang from no root.
    for pk in [*roots, *standards]:
        if pk in drawn or not (bases[pk] or below[pk]):
            continue
        *above, itself = _down_to(standards[pk], bases[pk], below[pk])
        nodes += [Node(link, depth) for depth, link in enumerate(above)]
        nodes.append(
            Node(itself, len(above), _warning(chains, bases[pk]), standard_url(standards[pk]))
        )
        nodes += descend(pk, len(above) + 1)
    return nodes


def _down_to(standard: Instrument, basis: Basis | None, below: list[Certificate]) -> list[Link]:
    if isinstance(basis, Certificate):
        return links_of(basis.result.document, basis.reference)
    name, owner = instrument_name(details_of(standard), str(standard)), str(standard.owner)
    if isinstance(basis, KeyResult):
        evidence = f"Key comparison {KEY_COMPARISON}, {basis.day}"
        top = Link(instrument=basis.reference or "Reference standard", owner=REFERENCE)
        return [top, Link(instrument=name, owner=owner, evidence=evidence)]
    return links_to_standard(below[-1].result.document)[-1:]


def _warning(chains: Chains, basis: Basis | None) -> str:
    if basis is None:
        return ""
    if has_failed(basis):
        return "Failed"
    if isinstance(basis, Certificate):
        is_ours = basis.laboratory_id == chains.laboratory.pk
        if chains.doubts(basis) if is_ours else basis.is_replaced:
            return "In doubt"
    return "Overdue" if chains.due(basis) < timezone.localdate() else ""
