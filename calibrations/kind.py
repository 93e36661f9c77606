"""A calibration as a kind of work: what it supplies to the life cycle in `records`."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from calibrations.assembling import document_of
from calibrations.document.evaluation import evaluate
from calibrations.document.outcome import dump_outcome, outcome_differences
from calibrations.document.schema import Document
from calibrations.document.validation import gaps, read_document
from calibrations.laboratory import key_of
from calibrations.models import DCC_COPY, KIND, Calibration, Certificate, IssuedFile, Result
from calibrations.printing.certificate import certificate_pdf
from calibrations.printing.dcc import dcc_xml
from calibrations.printing.record import DOCUMENT_FILE
from records.kinds import WHOLE, Data, Kind
from records.seals import Key


class Calibrations(Kind[Calibration, Result, Certificate]):
    """Each method is explained in `records.kinds.Kind`."""

    code = KIND
    plural = "Calibrations"
    private = True
    work_model = Calibration
    result_model = Result
    revision_model = Certificate
    final_model = Certificate
    issued_model = IssuedFile
    attachment = DOCUMENT_FILE
    verifier = "calibrations.printing.verification.verify"

    def inputs(self, work: Calibration) -> Data:
        return document_of(work).dump()

    def normalised(self, inputs: Data) -> Data:
        return Document.model_validate(inputs).dump()

    def recorded_hash(self, inputs: Data) -> str:
        return self.hash(self.normalised(inputs))

    def can_analyse(self, inputs: Data) -> bool:
        return not gaps(Document.model_validate(inputs))

    def evaluate(self, inputs: Data) -> Data:
        return dump_outcome(evaluate(read_document(inputs)))

    def differences(self, result: Result) -> list[str]:
        return outcome_differences(result.analysis, evaluate(read_document(result.inputs)))

    def held_result(self, work: Calibration) -> Result | None:
        return work.certificate.result if work.certificate and not work.amendment else None

    def open_work(self) -> QuerySet[Calibration]:
        return Calibration.objects.filter(Q(certificate=None) | ~Q(amendment=""), discarded=False)

    def work_of(self, final: Certificate) -> Calibration:
        return final.calibration

    def copies(self, final: Certificate) -> Iterable[str]:
        return [WHOLE, DCC_COPY]

    def render(self, final: Certificate, copy: str) -> tuple[str, bytes]:
        record = final.record
        if copy == DCC_COPY:
            return record.file_name(".xml"), dcc_xml(record)
        return record.file_name(".pdf"), certificate_pdf(record)

    def seal_key(self, final: Certificate) -> Key | None:
        return key_of(final.laboratory)
