"""Rows as the API gives them."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response

from calibrations.api import shapes
from calibrations.laboratory import Edit, replacing
from calibrations.models import Calibration, Certificate
from calibrations.status import Status
from calibrations.traceability import Chains
from participants.access import user_of
from records.changes import fingerprint
from records.kinds import Data
from records.versioning import tagged


def keys_sorted(stored: Any) -> Any:
    """At every depth. SQLite and PostgreSQL give stored keys back in different orders."""
    return json.loads(json.dumps(stored, sort_keys=True))


def answer(details: BaseModel, key: str, stored: Data, status: int = 200) -> Response:
    """Under `key` stands what was stored, with no defaults filled in, and the ETag is of that."""
    shown = details.model_dump(mode="json") | {key: keys_sorted(stored)}
    response = tagged(shown, fingerprint(stored))
    response.status_code = status
    return response


def replacement_in(request: Request, key: str) -> Edit:
    """The edit of a PUT, which takes all that GET gave, or only what stood under `key`."""
    body = request.data
    return replacing(body[key] if isinstance(body, dict) and key in body else body)


def certificates(rows: Iterable[Certificate], chains: Chains) -> list[shapes.CertificateDetails]:
    """Each certificate, with the doubts that are known against it today."""
    return [
        shapes.CertificateDetails(
            id=each.pk,
            calibration=each.calibration_id,
            number=each.reference,
            date=each.date,
            due=each.due,
            passed=each.passed,
            function=each.result.analysis.function,
            replaces=each.replaces.reference if each.replaces else None,
            replaced=each.is_replaced,
            doubts=[shapes.DoubtDetails(**vars(doubt)) for doubt in chains.doubts(each)],
        )
        for each in rows
    ]


def calibration_answer(
    request: Request, calibration: Calibration, status: int = 200, notes: Sequence[str] = ()
) -> Response:
    """The calibration as it now stands, with its findings and what it still needs."""
    calibration.refresh_from_db()
    now = Status(calibration)
    job, result = now.await_result(), now.result
    waiting = job.state if job else "incomplete"
    analysis: Any = "done" if result else waiting
    obstacles = now.obstacles(user_of(request)) if calibration.is_open else []
    details = shapes.Details(
        id=calibration.pk,
        state=calibration.state,
        calibration=calibration.entry,
        analysis=analysis,
        error=job.error if job and not result else "",
        input_hash=result.input_hash if result else None,
        findings=[
            shapes.FindingDetails(
                key=key, code=f.code, level=f.level, message=f.message, reason=why
            )
            for key, f, why in now.findings
        ],
        obstacles=list(map(str, obstacles)),
        certificates=certificates(calibration.certificates.all(), Chains(calibration.laboratory)),
        notes=list(notes),
    )
    return answer(details, "calibration", calibration.fields, status)
