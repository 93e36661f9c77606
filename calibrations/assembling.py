"""A calibration's rows, and all that they refer to, as one `qmk1-calibration/1` document."""

import re
from dataclasses import asdict
from datetime import date

from django.db.models import Q

from calibrations.access import laboratory_of
from calibrations.document.chain import links_to_standard
from calibrations.document.readings import coefficient_of
from calibrations.document.schema import FORMAT, Document, Work
from calibrations.entries import CalibrationEntry
from calibrations.models import Calibration, Certificate, details_of
from calibrations.traceability import Basis, Chains, standing_certificates
from instruments.models import Instrument, Modification
from instruments.standing import KeyResult
from participants.models import Institute
from records.kinds import Data


def document_of(calibration: Calibration) -> Document:
    """The inputs of the calibration's result, with a copy of what its standard rests on."""
    entry, photometer = calibration.entry, calibration.photometer
    laboratory = heading_of(calibration.laboratory)
    chains = Chains(calibration.laboratory)
    basis = chains.basis(calibration.standard, entry.date, calibration.pk)
    # The laboratory is its own customer where it calibrates one of its standards.
    itself = {key: laboratory.get(key) for key in ("country", "address", "contact")}
    itself["name"] = laboratory["name"] or laboratory["acronym"]
    standard = details_of(calibration.standard).dump()
    modified = chains.modifications(calibration.standard, basis)
    standard["modifications"] = _modifications(modified, entry.last_day) or None
    candidate = photometer.details.dump()
    for details, coefficient in (
        (standard, entry.standard_coefficient),
        (candidate, entry.instrument_coefficient),
    ):
        details["absorption_coefficient"] = coefficient or details.get("absorption_coefficient")
    data = {key: value for key, value in entry.dump().items() if key in Work.model_fields}
    data |= {
        "format": FORMAT,
        "laboratory": laboratory,
        "customer": photometer.customer.fields if photometer.customer else itself,
        "instruments": {"standard": standard, "candidate": candidate},
        "field_standard": photometer.fields.get("field_standard") or None,
        "traceability": _traceability(calibration, entry, chains, basis),
        "previous": _previous(calibration),
        # Whatever rests on invented numbers is invented too.
        "synthetic": entry.synthetic or _is_synthetic(basis) or None,
    }
    return Document.model_validate(data)


def heading_of(institute: Institute) -> Data:
    """The laboratory as a certificate names it. Its own settings go before the register's."""
    settings = laboratory_of(institute).settings
    country = institute.country if re.fullmatch("[A-Z]{2}", institute.country) else None
    return {
        "acronym": institute.acronym,
        "name": settings.name or institute.name or None,
        "country": settings.country or country,
        "address": settings.address or institute.address or None,
        "contact": settings.contact.dump() if settings.contact else None,
        "accreditation": settings.accreditation,
        "cipm_mra": settings.cipm_mra,
    }


def _is_synthetic(basis: Basis | None) -> bool:
    if isinstance(basis, Certificate):
        return bool(basis.result.document.synthetic)
    return bool(basis and basis.synthetic)


def _modifications(listed: list[Modification], day: date) -> list[Data]:
    """Later ones have no bearing. A year or a month compares as text."""
    return [
        {"date": each.date, "description": each.description}
        for each in listed
        if each.date <= day.isoformat()
    ]


def _traceability(
    calibration: Calibration, entry: CalibrationEntry, chains: Chains, basis: Basis | None
) -> Data:
    doubts = chains.doubts_on(calibration.standard, entry.date, basis)
    data: Data = {"doubts": [doubt.text[:2000] for doubt in doubts[:50]] or None}
    if isinstance(basis, KeyResult):
        data["comparison"] = _cited_comparison(basis) | {"due": chains.due(basis)}
    elif basis:
        data["certificate"] = _cited_certificate(basis)
    elif calibration.standard.role == Instrument.Role.REFERENCE:
        data["reference"] = True
    else:
        data["statement"] = entry.traceability_statement
    return data


def _cited_comparison(result: KeyResult) -> Data:
    read = [point.national for point in result.leg.points]
    return {
        "id": result.comparison,
        "revision": result.revision,
        "date": result.day,
        "reference": result.reference or None,
        "range": [min(read), max(read)],
        "absorption_coefficient": result.absorption_coefficient,
        "passed": result.agrees,
        "degrees": [{"nominal": p.nominal, "d": p.d, "U_d": p.U_d} for p in result.leg.key_points],
    }


def _cited_certificate(certificate: Certificate) -> Data:
    document, outcome = certificate.result.document, certificate.result.analysis
    return {
        "number": certificate.reference,
        "laboratory": document.laboratory.title,
        "date": certificate.date,
        "due": certificate.due,
        "range": list(outcome.range),
        "absorption_coefficient": coefficient_of(document, "candidate"),
        "passed": outcome.passed,
        "function": asdict(outcome.function),
        "scale": outcome.absorption_coefficient,
        "cross_section_u": outcome.cross_section_u,
        "input_hash": certificate.result.input_hash,
        "chain": [link.dump() for link in links_to_standard(document)],
    }


def _previous(calibration: Calibration) -> Data:
    day = calibration.date
    earlier = standing_certificates(calibration.laboratory).filter(
        Q(date__lt=day) | Q(date=day, calibration_id__lt=calibration.pk),
        photometer=calibration.photometer,
    )
    data: Data = {}
    for certificate in earlier.exclude(calibration=calibration).select_related("result"):
        document, outcome = certificate.result.document, certificate.result.analysis
        named = {"date": certificate.date, "number": certificate.reference}
        data = data or named | {"function": asdict(outcome.function)}
        # A verification by other limits is none for the EPA.
        counts = calibration.fields.get("profile") != "epa-2023" or document.profile == "epa-2023"
        if document.purpose == "verification" and outcome.passed and counts:
            means = {"mean_slope": outcome.mean_slope, "mean_intercept": outcome.mean_intercept}
            return data | {"verification": named | means}
        if document.adjusted or outcome.out_of_limits:
            # An instrument that was changed, or that failed, needs a whole verification again.
            break
    return data
