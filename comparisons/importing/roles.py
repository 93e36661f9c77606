"""Which standard of a run each of a file's instruments is."""

from comparisons.document.schema import ROLE_SYMBOLS, Document, Role
from comparisons.sections import roles_of
from reading.preview.runs import by_serial

ROLES_BY_SYMBOL: dict[str, Role] = {symbol: role for role, symbol in ROLE_SYMBOLS.items()}


def named_role(label: str, header: str, document: Document) -> Role | None:
    """The standard that a header names, by its symbol or else by its serial number."""
    return ROLES_BY_SYMBOL.get(label) or role_by_serial(header, document)


def role_by_serial(header: str, document: Document) -> Role | None:
    """The standard whose serial number stands in this header."""
    instruments = document.instruments.by_role.items()
    return by_serial(header, {role: each.serial or "" for role, each in instruments})


def in_order(
    labels: list[str], slot: str, taken: set[Role], editable: tuple[Role, ...]
) -> dict[str, Role]:
    """Instruments that no header names go in the printed form's order.

    Where they are too few for the run, they are taken to be the user's own.
    """
    free = [role for role in roles_of(slot) if role not in taken]
    needed = [role for role in free if role != "check"]
    if len(labels) < len(needed):
        free = [role for role in reversed(needed) if role in editable]
    return dict(zip(labels, free, strict=False))
