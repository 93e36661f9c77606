"""JSON documents, with nothing dropped or bent on the way in."""

import json
import math
from dataclasses import dataclass

from reading.decoding import decode_unicode
from reading.files import check_size
from reading.limits import MOST_JSON_VALUES, MOST_NESTING
from reading.problems import InvalidInput, Path, Problem
from reading.schema import dotted, quote

_TOO_DEEP = Problem("", f"The JSON is nested deeper than the limit of {MOST_NESTING} levels")


@dataclass(frozen=True)
class _Fault:
    """Stands in for a bad value until its place in the document is known."""

    cause: str


def looks_like_json(data: bytes) -> bool:
    """Whether a file begins as a JSON object does, in any Unicode encoding."""
    return (
        data[:4000].lstrip(b"\xef\xbb\xbf\xfe\xff\x00 \t\r\n").startswith(b"{")
        and b"\\rtf" not in data[:8]
    )


def load_json(data: bytes) -> object:
    """Parse JSON in any Unicode encoding. A repeated key, NaN or infinity is named and refused."""
    check_size(len(data))
    text = decode_unicode(data)
    if not text.strip():
        raise InvalidInput(Problem("", "The file is empty"))
    if sum(map(text.count, ",[{")) > MOST_JSON_VALUES:
        cause = f"The JSON holds more than the limit of {MOST_JSON_VALUES:,} values"
        raise InvalidInput(Problem("", cause))
    try:
        value = json.loads(
            text,
            object_pairs_hook=_object,
            parse_constant=_float,
            parse_float=_float,
            parse_int=_integer,
        )
    except json.JSONDecodeError as error:
        place = f"Line {error.lineno}, column {error.colno}"
        raise InvalidInput(Problem(place, f"is not valid JSON: {_explain(error)}")) from None
    except RecursionError:
        raise InvalidInput(_TOO_DEEP) from None
    problems: list[Problem] = []
    _collect(value, (), problems)
    if problems:
        raise InvalidInput(*problems)
    return value


def _explain(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not after:
        return "the file ends too early"
    # Python points at the closing bracket until 3.12, and at the comma since.
    if after[0] == "," and after[1:].lstrip().startswith(("]", "}")):
        before, after = f"{before},", after[1:].lstrip()
    if before.endswith(",") and after[0] in "]}":
        return f"there is a comma before the closing {after[0]}"
    message = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{message[0].lower()}{message[1:]} at {quote(after[:20].splitlines()[0])}"


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        found[key] = _Fault(f"the key {quote(key)} is repeated") if key in found else value
    return found


def _float(text: str) -> float | _Fault:
    value = float(text)
    return value if math.isfinite(value) else _Fault(f"{quote(text)} is not a finite number")


def _integer(text: str) -> int | _Fault:
    return int(text) if len(text) < 100 else _Fault(f"{quote(text)} is too large")


def _collect(value: object, path: Path, problems: list[Problem]) -> None:
    if isinstance(value, _Fault):
        place = dotted(path).encode("utf-8", "replace").decode().replace("\0", "?")
        problems.append(Problem(place[:200], value.cause, path))
    elif isinstance(value, dict | list):
        if len(path) >= MOST_NESTING:
            raise InvalidInput(_TOO_DEEP)
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(item, dict | list | _Fault):
                _collect(item, (*path, key), problems)
