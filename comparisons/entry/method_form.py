"""The pilot's choices for the analysis: the weighting, and a conversion to one cross-section."""

from django import forms

from comparisons import access, editing
from comparisons.entry.details_form import COEFFICIENT_HINT
from comparisons.entry.fields import paragraph
from comparisons.entry.section_form import SectionForm, put
from comparisons.models import Comparison, Side
from comparisons.sections import name_section_place
from comparisons.storage import Data
from participants.models import User
from reading.problems import Path
from reading.web.fields import NumberField

WEIGHTINGS = {
    "diagonal": "Diagonal: by the variances (ISO 6143)",
    "full": "Full: by the whole covariance matrix (ISO/TS 28037)",
}


class MethodForm(SectionForm):
    def __init__(self, comparison: Comparison, user: User) -> None:
        self.document = access.document_for(comparison, user)
        values = {"weighting": "diagonal"} | self.document.dump()
        super().__init__(comparison, user, values, editing.token(self.document, editing.DETAILS))
        fields: dict[Path, forms.Field] = {
            ("weighting",): forms.ChoiceField(label="Weighting", choices=WEIGHTINGS.items()),
            ("conversion", "absorption_coefficient"): NumberField(
                label="Convert to the coefficient / (atm⁻¹ cm⁻¹)",
                help_text=f"{COEFFICIENT_HINT} Leave it empty for no conversion.",
            ),
            ("conversion", "reason"): paragraph(
                "Reason for the conversion", "The report gives it."
            ),
        }
        for path, field in fields.items():
            self.add(path, field, editable=Side.PILOT in access.editable_sides(comparison, user))

    def name_place(self, path: Path) -> str:
        return name_section_place(path)

    def apply(self, data: Data) -> None:
        """Emptying the coefficient alone takes the whole conversion away."""
        for name in self.touched:
            put(data, self.paths[name], self.cleaned_data[name] or None)
        if self.touched == ["conversion-absorption_coefficient"] and not self.data[self.touched[0]]:
            put(data, ("conversion",), None)
