"""A characterisation as a kind of work. It issues nothing: a campaign's report prints it."""

from typing import Any

from dioxide import evidence, rechecking
from dioxide.characterisation.document import Characterisation as Document
from dioxide.models import (
    CHARACTERISATION,
    CHARACTERISED,
    Characterisation,
    CharacterisationResult,
)
from records.changes import fingerprint
from records.kinds import Data, Kind


def inputs_of(work: Characterisation) -> Data:
    """All that the characterisation's result depends on."""
    return {"document": Document.model_validate(work.fields).model_dump(mode="json")}


class Characterisations(Kind[Characterisation, CharacterisationResult, Any]):
    """Each method is explained in `records.kinds.Kind`."""

    code = CHARACTERISATION
    plural = "NO₂ characterisations"
    work_model = Characterisation
    result_model = CharacterisationResult
    attachment = ""

    def inputs(self, work: Characterisation) -> Data:
        return inputs_of(work)

    def normalised(self, inputs: Data) -> Data:
        return {"document": Document.model_validate(inputs["document"]).model_dump(mode="json")}

    def recorded_hash(self, inputs: Data) -> str:
        document = Document.model_validate(inputs["document"])
        return fingerprint({"document": document.model_dump(mode="json", exclude_unset=True)})

    def evaluate(self, inputs: Data) -> Data:
        found = evidence.characterised(inputs["document"])
        outcome: Data = CHARACTERISED.dump_python(found, mode="json")
        return outcome

    def differences(self, result: CharacterisationResult) -> list[str]:
        both = result.analysis, evidence.characterised(result.inputs["document"])
        return rechecking.compared(
            [rechecking.figures_of_analyser(each) for each in both],
            [each.findings for each in both],
        )

    def held_result(self, work: Characterisation) -> None:
        return None

    def work_of(self, final: Any) -> Characterisation:
        raise TypeError("A characterisation is never issued.")

    def render(self, final: Any, copy: str) -> tuple[str, bytes]:
        raise TypeError("A characterisation is never issued.")
