"""A comparison as a kind of work: what it supplies to the life cycle in `records`."""

from django.db.models import QuerySet

from comparisons import results, storage
from comparisons.document.evaluation import dump_outcome, evaluate, input_hash, outcome_differences
from comparisons.document.schema import Document
from comparisons.document.validation import gaps, read_document
from comparisons.models import KIND, Comparison, IssuedReport, Publication, Result, Revision
from comparisons.printing.record import DOCUMENT_FILE
from comparisons.register import FOLLOWING
from comparisons.review.issued import render_final
from records.kinds import Data, Kind


class Comparisons(Kind[Comparison, Result, Publication]):
    """Each method is explained in `records.kinds.Kind`."""

    code = KIND
    plural = "Comparisons"
    work_model = Comparison
    result_model = Result
    revision_model = Revision
    final_model = Publication
    issued_model = IssuedReport
    inputs_field = "document"
    attachment = DOCUMENT_FILE
    verifier = "comparisons.printing.verification.verify"

    def inputs(self, work: Comparison) -> Data:
        return storage.load(work).without_contact().dump()

    def normalised(self, inputs: Data) -> Data:
        return read_document(inputs).dump()

    def hash(self, inputs: Data) -> str:
        return input_hash(Document.model_validate(inputs))

    def can_analyse(self, inputs: Data) -> bool:
        return not gaps(Document.model_validate(inputs))

    def evaluate(self, inputs: Data) -> Data:
        return dump_outcome(evaluate(read_document(inputs)))

    def differences(self, result: Result) -> list[str]:
        again = evaluate(read_document(result.document), rules=result.analysis.rules)
        return outcome_differences(result.analysis, again)

    def held_result(self, work: Comparison) -> Result | None:
        return work.current_result if work.released else None

    def open_work(self) -> QuerySet[Comparison]:
        return Comparison.objects.filter(stage__in=FOLLOWING).select_related("institute")

    def result_added(self, work: Comparison) -> None:
        results.adopt(work)

    def work_of(self, final: Publication) -> Comparison:
        return final.revision.comparison

    def render(self, final: Publication, copy: str) -> tuple[str, bytes]:
        return render_final(final)
