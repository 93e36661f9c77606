"""All that a certificate prints: its document, its result, and what was settled at its issue."""

import json
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from analysis.outcome import Finding
from calibrations.document.evaluation import input_hash
from calibrations.document.outcome import Outcome, dump_outcome
from calibrations.document.schema import Day, Document
from reading.schema import Name, Strict, Text

DOCUMENT_FILE = "calibration.json"
RESULT_FILE = "calibration-result.json"
DCC_FILE = "certificate-dcc.xml"


class Reason(Strict):
    """Why a finding is accepted. It lapses when the finding's wording, and so its data, change."""

    code: Name
    message: Text
    reason: Text


class Altered(Strict):
    """A value that an amendment changed."""

    place: Text
    before: Text
    after: Text


class Replaced(Strict):
    """The certificate that an amendment replaces, and how the two differ (ISO/IEC 17025, 7.8.8)."""

    number: Name
    issued: Day
    reason: Text
    changes: list[Altered] = []


class Content(Strict):
    """A draft has no number, no day of issue and no approver."""

    software: Name
    number: Name | None = None
    issued: Day | None = None
    approver: Text | None = None
    replaces: Replaced | None = None
    reasons: list[Reason] = []
    logo: Annotated[str, Field(pattern=r"^[A-Za-z0-9+/=]*$")] | None = None
    """A PNG, in base 64."""


class ResultFile(Strict):
    """The result as a certificate carries it."""

    format: Literal["qmk1-calibration-result/1"]
    input_hash: Name
    result: dict[str, Any]
    certificate: Content


@dataclass(frozen=True)
class Record:
    """One certificate, or a draft of it."""

    document: Document
    outcome: Outcome
    content: Content

    @property
    def input_hash(self) -> str:
        return input_hash(self.document)

    @property
    def findings(self) -> list[tuple[Finding, str]]:
        """Each with its reason, if it has one."""
        reasons = {(each.code, each.message): each.reason for each in self.content.reasons}
        return [(f, reasons.get((f.code, f.message), "")) for f in self.outcome.findings]

    def file_name(self, ending: str) -> str:
        """The name has the certificate's number or "draft", and says if it is synthetic."""
        marks = ["certificate", self.content.number or "draft"]
        return "-".join(marks + ["synthetic"] * bool(self.document.synthetic)) + ending

    def document_json(self) -> bytes:
        """The attached file of inputs."""
        return _json(self.document.dump())

    def result_json(self) -> bytes:
        """The attached file of results."""
        file = ResultFile(
            format="qmk1-calibration-result/1",
            input_hash=self.input_hash,
            result=dump_outcome(self.outcome),
            certificate=self.content,
        )
        return _json(file.model_dump(mode="json"))


def _json(data: object) -> bytes:
    return json.dumps(data, ensure_ascii=False, allow_nan=False).encode()
