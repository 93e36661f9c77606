"""The building blocks of PTB's digital calibration certificate 3.3.0, with D-SI 2.2.1 units."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, register_namespace

DCC = "https://ptb.de/dcc"
SI = "https://ptb.de/si"
register_namespace("dcc", DCC)
register_namespace("si", SI)

FRACTION = r"\nano\mole\mole\tothe{-1}"
ONE = r"\one"
PERCENT = r"\percent"

Part = Element | str | None


def dcc(tag: str, *parts: Part, **attributes: str) -> Element:
    """An element with these children, or this text. A part that is None is left out."""
    return _element(f"{{{DCC}}}{tag}", parts, attributes)


def si(tag: str, *parts: Part) -> Element:
    """An element of the D-SI namespace."""
    return _element(f"{{{SI}}}{tag}", parts, {})


def _element(tag: str, parts: Sequence[Part], attributes: dict[str, str]) -> Element:
    element = Element(tag, {key: value for key, value in attributes.items() if value})
    for part in parts:
        if isinstance(part, str):
            element.text = part
        elif part is not None:
            element.append(part)
    return element


def given(tag: str, value: object) -> Element | None:
    """The schema admits neither an empty value nor spaces around one."""
    text = "" if value is None else str(value).strip()
    return dcc(tag, text) if text else None


def words(tag: str, *texts: str | None) -> Element | None:
    """Text in English, a paragraph to each `content`."""
    kept = [text.strip() for text in texts if text and text.strip()]
    return dcc(tag, *(dcc("content", text, lang="en") for text in kept)) if kept else None


def quantity(name: str, value: Element, *more: Part, kind: str = "") -> Element:
    """A named quantity. `kind` is its `refType`, by which programs know it."""
    return dcc("quantity", words("name", name), value, *more, refType=kind)


def real(value: float, unit: str, u: float | None = None) -> Element:
    """`u` is a standard uncertainty, and is stated expanded."""
    uncertainty = None
    if u is not None:
        expanded = si("expandedMU", si("valueExpandedMU", _number(2 * u)), *_coverage(""))
        uncertainty = si("measurementUncertaintyUnivariate", expanded)
    return si("real", si("value", _number(value)), si("unit", unit), uncertainty)


def reals(values: Sequence[float], unit: str, expanded: Sequence[float] | None = None) -> Element:
    """A list of values in one unit, with their expanded uncertainties if these are given."""
    uncertainty = None
    if expanded is not None:
        listed = si("valueExpandedMUXMLList", " ".join(map(_number, expanded)))
        each = si("expandedMUXMLList", listed, *_coverage("XMLList"))
        uncertainty = si("measurementUncertaintyUnivariateXMLList", each)
    listed = si("valueXMLList", " ".join(map(_number, values)))
    return si("realListXMLList", listed, si("unitXMLList", unit), uncertainty)


def _coverage(suffix: str) -> list[Element]:
    stated = {"coverageFactor": "2", "coverageProbability": "0.95", "distribution": "normal"}
    return [si(f"{name}{suffix}", value) for name, value in stated.items()]


def _number(value: float) -> str:
    """Every digit, so that a program can propagate the covariance. The PDF has them rounded."""
    return repr(float(value) + 0.0)
