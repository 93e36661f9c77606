"""The list of references. A line may begin with a key, like `[gum]`, by which text cites it."""

import re
from dataclasses import dataclass

from analysis.cross_section import CCQM_2019, HEARN, scale_of
from analysis.outcome import FIRST_RULES, PRESENT_RULES
from comparisons.document.readings import analysed_coefficient, coefficient_of
from comparisons.document.schema import Document
from comparisons.printing.content import CitedLink
from comparisons.printing.designs import nist_srps
from comparisons.printing.naming import COMPARISON, written_period

KEY = re.compile(r"\[([\w-]{1,40})\]")

# In the order in which the report cites them.
_WORKS = {
    "pilot_study": (
        "Viallon J. et al., International comparison CCQM-P28: ozone at ambient level, "
        "Metrologia 43 (2006), Tech. Suppl. 08010, doi:10.1088/0026-1394/43/1A/08010."
    ),
    "protocol": "BIPM, Protocol for BIPM.QM-K1, version 2.1, 9 October 2025.",
    "iso13964": (
        "ISO 13964:1996, Ambient air – Determination of ozone – Ultraviolet photometric method."
    ),
    "srp": (
        "Paur R. J., Bass A. M., Norris J. E. and Buckley T. J., Standard reference photometer "
        "for the assay of ozone in calibration atmospheres, NISTIR 6369 (2003)."
    ),
    "biases": (
        "Viallon J., Moussay P., Norris J. E., Guenther F. R. and Wielgosz R. I., A study of "
        "systematic biases and measurement uncertainties in ozone mole fraction measurements with "
        "the NIST Standard Reference Photometer, Metrologia 43 (2006), 441–450, "
        "doi:10.1088/0026-1394/43/5/016."
    ),
    "upgrade_kit": (
        "Viallon J., Moussay P., Idrees F. and Wielgosz R. I., Upgrade of the BIPM Standard "
        "Reference Photometers for ozone and the effect on the on-going key comparison "
        "BIPM.QM-K1, Rapport BIPM-2010/07 (2010)."
    ),
    "electronics": (
        "Viallon J., Moussay P., Idrees F. and Wielgosz R. I., Upgrade of the electronics modules "
        "of the BIPM Standard Reference Photometers for ozone and the effect on the on-going key "
        "comparison BIPM.QM-K1, Rapport BIPM-2022/01 (2022)."
    ),
    "units": (
        "Davis R. S., Niederhauser B., Hodges J. T., Viallon J. and Wielgosz R. I., Units and "
        "values for the ozone absorption cross section at 253.65 nm (air) with appropriate "
        "significant digits and rounding for use in documentary standards, Rapport BIPM-2022/02 "
        "(2022)."
    ),
    "hearn": (
        "Hearn A. G., The absorption of ozone in the ultra-violet and visible regions of the "
        "spectrum, Proc. Phys. Soc. 78 (1961), 932–940."
    ),
    "recommendation": (
        "CCQM, Recommendation 1 (2020): On the recommended value of the ozone absorption cross "
        "section per molecule at 253.65 nm (air) for applications including the measurement of "
        "atmospheric ozone amount fractions."
    ),
    "hodges": (
        "Hodges J. T. et al., Recommendation of a consensus value of the ozone absorption "
        "cross-section at 253.65 nm based on a literature review, Metrologia 56 (2019), 034001, "
        "doi:10.1088/1681-7575/ab0bdd."
    ),
    "gum": (
        "JCGM 100:2008, Evaluation of measurement data – Guide to the expression of uncertainty "
        "in measurement."
    ),
    "correlation": (
        "Bremser W., Viallon J. and Wielgosz R. I., Influence of correlation on the assessment of "
        "measurement result compatibility over a dynamic range, Metrologia 44 (2007), 495–504, "
        "doi:10.1088/0026-1394/44/6/009."
    ),
    "iso6143": (
        "ISO 6143:2001, Gas analysis – Comparison methods for determining and checking the "
        "composition of calibration gas mixtures."
    ),
    "iso28037": "ISO/TS 28037:2010, Determination and use of straight-line calibration functions.",
}
_ON_THE_SRP = ("srp", "biases", "upgrade_kit", "electronics")


@dataclass(frozen=True)
class Reference:
    """One line of the list. Its key is empty if it has none."""

    key: str
    text: str


def named_scales(document: Document) -> dict[str, bool]:
    """Whether the readings touch each named cross-section, by the key of its reference."""
    scales = {
        scale_of(coefficient(document, role, series))
        for run in document.slots.values()
        for role, series in run.series.items()
        for coefficient in (coefficient_of, analysed_coefficient)
    }
    return {"hearn": HEARN in scales, "hodges": CCQM_2019 in scales}


def default_references(
    document: Document, rules: str = PRESENT_RULES, link: CitedLink | None = None
) -> str:
    """The works that the report cites for these data."""
    wanted = dict.fromkeys(_ON_THE_SRP, bool(nist_srps(document)))
    wanted |= {"hearn": named_scales(document)["hearn"], "protocol": rules != FIRST_RULES}
    works = ({"link": _cited(link)} if link else {}) | _WORKS
    return "\n".join(f"[{key}] {work}" for key, work in works.items() if wanted.get(key, True))


def _cited(link: CitedLink) -> str:
    text = (
        f"Final report, ongoing key comparison {COMPARISON}, ozone at ambient level: comparison "
        f"with {link.acronym} ({written_period(link.month)}), revision {link.revision}, approved "
        f"on {written_period(link.approved_on.isoformat())}."
    )
    if link.source:
        text += f" Its data were taken from: {link.source.rstrip('.')}."
    # What people typed stays one line, and no placeholder.
    return " ".join(text.split()).replace("{", "{{").replace("}", "}}")


def read_references(text: str) -> list[Reference]:
    """One reference for each line that is not empty."""
    references = []
    for line in filter(None, map(str.strip, text.splitlines())):
        key = KEY.match(line)
        references.append(
            Reference(key[1], line[key.end() :].strip()) if key else Reference("", line)
        )
    return references


def citations(text: str) -> dict[str, str]:
    """Each key with its number, like "[3]". A work that was taken off the list is not cited."""
    numbered = enumerate(read_references(text), start=1)
    return {reference.key: f"[{number}]" for number, reference in numbered if reference.key}
