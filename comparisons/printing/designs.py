"""Which of a comparison's standards are NIST Standard Reference Photometers (SRP)."""

import re
from dataclasses import dataclass

from comparisons.document.schema import Document, Instrument, Role
from comparisons.printing.naming import listed, names_of
from comparisons.printing.sheets import roles_of

_SRP = re.compile(r"\bSRP(?![a-z])|standard reference photometer", re.IGNORECASE)
_NIST = re.compile(r"\bNIST\b|National Institute of Standards", re.IGNORECASE)


@dataclass(frozen=True)
class Designs:
    """The standards, listed in words by their design."""

    srps: str
    """Like "the reference standard SRP27 and the national standard SRP20"."""
    srp_count: int
    others: str
    """Those that are on record as something else."""


def is_nist_srp(instrument: Instrument) -> bool:
    """Other institutes build photometers that they call SRP, so the record must name NIST too."""
    names = f"{instrument.manufacturer or ''} {instrument.type or ''} {instrument.serial or ''}"
    return instrument.uv_photometer is not False and all(p.search(names) for p in (_SRP, _NIST))


def nist_srps(document: Document) -> list[Role]:
    """The roles that a NIST SRP has in this comparison."""
    known = document.instruments.by_role
    return [role for role in roles_of(document) if role in known and is_nist_srp(known[role])]


def designs_of(document: Document) -> Designs:
    """A standard without a manufacturer and a type is in neither list."""
    titled, srps = names_of(document).titled, nist_srps(document)
    known = document.instruments.by_role
    others = [
        role
        for role in roles_of(document)
        if role not in srps and role in known and known[role].manufacturer and known[role].type
    ]
    return Designs(
        listed(f"the {titled[role]}" for role in srps),
        len(srps),
        listed(f"the {titled[role]}" for role in others),
    )
