"""The chain of traceability that a document describes, as links and in words."""

from calibrations.document.readings import instrument_name
from calibrations.document.schema import Document, Link
from typesetting import numbers

KEY_COMPARISON = "BIPM.QM-K1"
REFERENCE = f"Reference standard of {KEY_COMPARISON}"


def links_to_standard(document: Document) -> list[Link]:
    """From the top of the chain down to the standard."""
    basis = document.traceability
    above: list[Link] = []
    owner: str = document.laboratory.title
    evidence = None
    if comparison := basis.comparison:
        above = [Link(instrument=comparison.reference or "Reference standard", owner=REFERENCE)]
        evidence = f"Key comparison {KEY_COMPARISON}, {comparison.date}"
    elif certificate := basis.certificate:
        above = certificate.chain or [Link(instrument="Standard", owner=certificate.laboratory)]
        evidence = f"Certificate {certificate.number}, {certificate.date}"
    elif basis.reference:
        owner = REFERENCE
    else:
        evidence = "As the laboratory states" if basis.statement else "Traceability not stated"
    name = instrument_name(document.instruments.standard, "Standard")
    return [*above, Link(instrument=name, owner=owner, evidence=evidence)]


def links_of(document: Document, number: str = "") -> list[Link]:
    """Down to the calibrated instrument. `number` is that of the certificate, once it has one."""
    own = Link(
        instrument=instrument_name(document.instruments.candidate, "Instrument"),
        owner=document.customer.name,
        evidence=f"{f'Certificate {number}' if number else 'This calibration'}, {document.date}",
    )
    return [*links_to_standard(document), own]


def traceability_statement(document: Document) -> str:
    """The certificate's paragraph on what the standard rests on."""
    basis = document.traceability
    if comparison := basis.comparison:
        reference = " ".join(filter(None, ["the reference standard", comparison.reference]))
        revision = f", revision {comparison.revision}" if comparison.revision else ""
        text = (
            f"The standard was compared with {reference} in the key comparison {KEY_COMPARISON} "
            f"on {comparison.date} (final report{revision})."
        )
        degrees = [
            f"({numbers.fraction(each.d)} ± {numbers.fraction(each.U_d)}) nmol/mol at "
            f"{numbers.plain(each.nominal)} nmol/mol"
            for each in comparison.degrees
        ]
        if degrees:
            text += f" Its degrees of equivalence were {' and '.join(degrees)} (k = 2)."
        return f"{text} Its readings are not corrected for that result."
    if certificate := basis.certificate:
        function = certificate.function
        return (
            f"The standard was calibrated by {certificate.laboratory} on {certificate.date} "
            f"(certificate {certificate.number}). Its readings are corrected with that function, "
            f"whose slope is {numbers.slope(function.slope)} and whose intercept is "
            f"{numbers.fraction(function.intercept)} nmol/mol. The function's uncertainties and "
            "covariance are carried into the results."
        )
    if basis.reference:
        return f"The standard is the reference standard of the key comparison {KEY_COMPARISON}."
    return (basis.statement or "").strip() or "The traceability of the standard is not stated."
