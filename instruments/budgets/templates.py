"""Where a new budget can start from."""

from dataclasses import dataclass
from typing import Any

from analysis.budgets.models import MODELS
from analysis.cross_section import scale_of
from instruments.budgets.schema import FORMAT
from instruments.examples import example_budget
from instruments.models import Instrument


@dataclass(frozen=True)
class Template:
    """One starting point that the editor offers."""

    title: str
    description: str
    example: str | None
    """The published budget that lends its figures."""


TEMPLATES = {
    "nist-srp": Template(
        "NIST SRP",
        "Path length, pressure, temperature and transmittance, with the figures of the BIPM’s "
        "SRP27 in version 2.1 of the protocol.",
        "bipm-srp27-protocol-2.1",
    ),
    "kriss-srp": Template(
        "KRISS SRP",
        "The same equation, with the figures published for the KRISS photometer.",
        "kriss-srp",
    ),
    "intensities": Template(
        "SRP, from the intensities in one cell",
        "For a budget that is written in the two intensities, with the figures of NPL’s SRP20.",
        "npl-srp20",
    ),
    "transfer": Template(
        "Commercial transfer standard",
        "Repeatability and reproducibility alone, typed or computed from its recorded runs.",
        None,
    ),
}


def template_document(key: str, instrument: Instrument) -> dict[str, Any]:
    """Named after the instrument, and on its scale where that is a named one."""
    example = TEMPLATES[key].example
    document = example_budget(example).dump() if example else _empirical()
    if scale := scale_of(instrument.absorption_coefficient):
        for quantity in MODELS[document["model"]].quantities:
            entry = document["quantities"][quantity.name]
            if quantity.cross_section and entry["value"] != getattr(scale, quantity.name):
                entry["value"] = getattr(scale, quantity.name)
                u = float(f"{scale.relative_u * entry['value']:.3g}")
                entry["sources"] = [{"name": scale.name, "distribution": "normal", "u": u}]
    return document | {"name": budget_name(instrument)}


def budget_name(instrument: Instrument) -> str:
    """The name proposed for a new budget."""
    return f"{instrument.owner} {instrument}"[:200]


def _empirical() -> dict[str, Any]:
    """It has no figures: they differ too much from one instrument to the next."""
    noise = {"name": "Largest standard deviation", "distribution": "normal", "u": None}
    slopes = {"name": "Spread of slopes", "distribution": "rectangular", "half_width": None}
    return {
        "format": FORMAT,
        "model": "empirical",
        "quantities": {
            "repeatability": {"unit": "nmol/mol", "sources": [noise]},
            "reproducibility": {"sources": [slopes]},
        },
    }
