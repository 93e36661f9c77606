"""One cycle, in the grid that comparisons use."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from django import forms
from django.http import QueryDict

from calibrations import editing
from calibrations.document.places import name_place
from calibrations.document.schema import ROLE_NAMES, ROLES, Role
from calibrations.models import Calibration
from calibrations.proposals import instrument_in, new_cycle, registered_budgets, share_uncertainties
from instruments.budgets.schema import Budget
from instruments.series.grid import GridForm, script_terms
from participants.models import User
from reading.problems import InvalidInput, Path, Problem
from reading.web.document_fields import YesNoField
from reading.web.fields import NumberField
from records.changes import fingerprint
from records.document_form import name_of, put, value_at
from records.kinds import Data

_SYMBOLS = {"standard": "std", "candidate": "read"}
GONE = "This cycle has been removed since the page was opened. Copy the readings into a new one."


class CycleForm(GridForm):
    """The form of one cycle. With no `index`, it adds a cycle."""

    roles = ROLES
    role_names = ROLE_NAMES

    def __init__(
        self, calibration: Calibration, user: User, index: int | None, posted: QueryDict | None
    ) -> None:
        """`index` is None for a cycle that is added."""
        self.calibration, self.user, self.index = calibration, user, index
        self.own_details = calibration.is_open
        self.for_all = posted is not None and "for_all" in posted
        stored = calibration.fields.get("budgets") or {}
        values = new_cycle(calibration)[0] if index is None else self.part(calibration.fields)
        super().__init__(values or {"nominal": []}, fingerprint(self.part(calibration.fields)))
        self.budgets: dict[Role, dict[str, Budget]] = {}
        for role in ROLES:
            self.budgets[role] = registered_budgets(instrument_in(calibration, role), stored)
            if (key := value_at(self.values, (role, "budget"))) in stored:
                self.budgets[role][key] = Budget.model_validate(stored[key])
        self.count_rows(posted)
        self.row_count = max(self.row_count, 1)
        self._add_fields()
        if posted is not None:
            self.receive(posted)

    def part(self, entry: Data) -> Any:
        """The part of the entry that this form shows, by which a late save is noticed."""
        return None if self.index is None else value_at(entry, ("cycles", self.index))

    def _series_fields(self, role: Role) -> dict[Path, forms.Field]:
        choices = [("", "None chosen"), *((key, key) for key in self.budgets[role])]
        return {
            (role, "budget"): forms.ChoiceField(label="Uncertainty budget", choices=choices),
            (role, "uncertainty", "absolute"): NumberField(label="Absolute term / (nmol/mol)"),
            (role, "uncertainty", "relative"): NumberField(label="Relative term"),
            (role, "alpha"): NumberField(label="Covariance coefficient α"),
        }

    def _add_fields(self) -> None:
        hint = "Say yes only if the instrument was adjusted after this cycle."
        found = YesNoField("As found, before an adjustment", help_text=hint)
        self.add(("as_found",), found, editable=self.own_details)
        for role in ROLES:
            for path, field in self._series_fields(role).items():
                self.add(path, field, editable=self.own_details)
        for path in self.cells:
            self.add_cell(path, editable=self.own_details)

    @property
    def standards(self) -> Iterator[dict[str, Any]]:
        instruments = (self.calibration.standard, self.calibration.photometer)
        for role, instrument in zip(ROLES, instruments, strict=True):
            yield {
                "name": ROLE_NAMES[role].capitalize(),
                "symbol": _SYMBOLS[role],
                "instrument": instrument,
                "fields": self.group(self._series_fields(role)),
            }

    @property
    def budget_terms(self) -> dict[str, dict[str, float]]:
        """The terms of each budget on offer, for the grid's script."""
        return script_terms(pair for listed in self.budgets.values() for pair in listed.items())

    def name_place(self, path: Path) -> str:
        return name_place(path)

    def locate(self, path: Path) -> Path:
        """A path in the entry as a path in this cycle. It is empty if it lies elsewhere."""
        return path[2:] if path[:2] == ("cycles", self.place) else ()

    def apply(self, data: Data) -> None:
        """Put the cycle into the entry, and share its uncertainties with the other cycles."""
        cycles = data.setdefault("cycles", [])
        self.place = len(cycles) if self.index is None else self.index
        if self.index is None:
            cycles.append(deepcopy(self.values))
        elif self.index >= len(cycles):
            raise InvalidInput(Problem("", GONE))
        cycle = cycles[self.place]
        for name in set(self.touched) - set(map(name_of, self.cells)):
            put(cycle, self.paths[name], self.cleaned_data[name] or self._zero(name))
        self.put_table(cycle, {*ROLES})
        share_uncertainties(cycles, cycle, overwrite=self.for_all)
        offered = {key: b.dump() for listed in self.budgets.values() for key, b in listed.items()}
        data["budgets"] = offered | (data.get("budgets") or {})
        editing.drop_unused_budgets(data)

    def _zero(self, name: str) -> float | None:
        """A typed 0 is a value. An empty choice and a "no" are none."""
        return 0.0 if isinstance(self.cleaned_data[name], float) else None

    def store(self) -> None:
        editing.update(self.calibration, self.apply, by=self.user, seen=self.token, part=self.part)
