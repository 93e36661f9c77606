"""A campaign as a kind of work: what it supplies to the life cycle in `records`."""

from collections.abc import Iterable

from dioxide import rechecking, report
from dioxide.characterisation.document import Characterisation
from dioxide.document.schema import Document
from dioxide.models import KIND, OUTCOME, Campaign, IssuedReport, Release, Result
from dioxide.selectors import inputs_of, shown_in
from dioxide.tasks import outcome_of
from records.changes import fingerprint
from records.kinds import WHOLE, Data, Kind


def _with_cited(inputs: Data) -> Data:
    """Through the schema, since PostgreSQL hands the number 1e15 back as a whole number."""
    if "characterisation" not in inputs:
        return inputs
    cited = Characterisation.model_validate(inputs["characterisation"])
    return inputs | {"characterisation": cited.model_dump(mode="json", exclude_unset=True)}


class Campaigns(Kind[Campaign, Result, Release]):
    """Each method is explained in `records.kinds.Kind`."""

    code = KIND
    plural = "NO₂ campaigns"
    work_model = Campaign
    result_model = Result
    revision_model = Release
    final_model = Release
    issued_model = IssuedReport
    attachment = report.RESULT_FILE
    verifier = "dioxide.verification.verify"

    def inputs(self, work: Campaign) -> Data:
        return inputs_of(work)

    def normalised(self, inputs: Data) -> Data:
        document = Document.model_validate(inputs["document"])
        return _with_cited(inputs) | {"document": document.model_dump(mode="json")}

    def recorded_hash(self, inputs: Data) -> str:
        # Without the keys that the schema has gained since.
        document = Document.model_validate(inputs["document"])
        stored = document.model_dump(mode="json", exclude_unset=True)
        return fingerprint(_with_cited(inputs) | {"document": stored})

    def evaluate(self, inputs: Data) -> Data:
        outcome: Data = OUTCOME.dump_python(outcome_of(inputs), mode="json")
        return outcome

    def differences(self, result: Result) -> list[str]:
        stored = result.analysis
        return rechecking.differences(stored, outcome_of(result.inputs, stored.rules, afresh=True))

    def held_result(self, work: Campaign) -> Result | None:
        return work.release.result if work.release else None

    def work_of(self, final: Release) -> Campaign:
        return final.campaign

    def copies(self, final: Release) -> Iterable[str]:
        return [WHOLE, *final.printed.owners]

    def render(self, final: Release, copy: str) -> tuple[str, bytes]:
        shown = shown_in(final, copy)
        return report.file_name(final.campaign, shown), report.render_report(shown)
