"""One run: its table of readings, and all that the result form says about it."""

import copy
from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import QueryDict

from analysis.findings.conduct import SEQUENCE
from comparisons import access, editing
from comparisons.budgets import not_for_home
from comparisons.document.cross_sections import coefficient_in, on_one_scale
from comparisons.document.schema import ROLE_NAMES, ROLE_SYMBOLS, Role
from comparisons.entry import correlation, run_fields
from comparisons.entry.labelled_values import Entry
from comparisons.entry.run_fields import usual_location
from comparisons.entry.section_form import SectionForm, name_of, put, value_at
from comparisons.models import Comparison, Series
from comparisons.parties import owner_of
from comparisons.sections import (
    KINDS,
    PILOT_ROLES,
    name_section_place,
    put_run,
    roles_of,
    runs_in,
    section_path,
)
from comparisons.storage import Data, add_budget
from instruments.models import BudgetVersion
from instruments.series.grid import QUANTITIES, GridForm, script_terms
from participants.models import User
from reading.problems import Path
from reading.web.fields import as_typed

__all__ = ["QUANTITIES", "RunForm"]


class RunForm(SectionForm, GridForm):
    role_names = ROLE_NAMES

    def __init__(
        self, comparison: Comparison, user: User, slot: str, posted: QueryDict | None = None
    ) -> None:
        self.slot, self.document = slot, access.document_for(comparison, user)
        self.run = self.document.run(slot)
        values = self.run.dump() if self.run else _blank_run(comparison, slot)
        if slot in comparison.shipped:
            values.setdefault("shipped", comparison.shipped[slot])
        super().__init__(comparison, user, values, editing.token(self.document, slot))
        self.own_roles = access.editable_roles(comparison, user, slot)
        self.own_details = access.may_edit_details(comparison, user, slot)
        self.budgeted = [
            role
            for role in self.own_roles
            if access.may_change(comparison, user, (slot, role, "budget"))
        ]
        """In a linked comparison, a laboratory enters all readings, but chooses only its budget."""
        everything = access.sees_everything(comparison, user)
        # With the linking laboratory's own result, the differences would give away its neighbour's.
        self.shows_differences = everything or not comparison.linking_id
        self.roles = [
            role
            for role in roles_of(slot)
            if (everything or role not in PILOT_ROLES)
            and (role != "check" or role in self.own_roles or role in values)
        ]
        self.instruments = {
            row.role: row.instrument for row in comparison.standards.select_related("instrument")
        }
        self.versions = {role: self._versions(role) for role in self.roles}
        self.count_rows(posted)
        self._add_fields()
        if posted is not None:
            self.receive(posted)

    def _versions(self, role: Role) -> dict[str, BudgetVersion]:
        """The budgets to choose from. The field's value is the version's id, not its key."""
        instrument = self.instruments.get(role)
        versions = list(instrument.budgets.order_by("-number")) if instrument else []
        if access.is_others(self.comparison, self.user, (self.slot, role, "budget")):
            versions = []
        if role == "transfer" and self.slot != "calibration":
            pilots = not_for_home(instrument)
            versions = [version for version in versions if version.pk not in pilots]
        stored = Series.objects.filter(
            run__comparison=self.comparison, run__slot=self.slot, role=role
        ).first()
        chosen = stored.budget if stored else None
        if not stored and versions and role in self.own_roles:
            chosen = self._proposal(role, versions)
        if chosen:
            put(self.values, (role, "budget"), str(chosen.pk))
        return {str(version.pk): version for version in (*versions, *filter(None, [chosen]))}

    def _proposal(self, role: Role, versions: list[BudgetVersion]) -> BudgetVersion:
        """The newest budget that is on the instrument's scale, or else the newest."""
        instrument = self.document.instruments.by_role.get(role)
        used = instrument.absorption_coefficient if instrument else None
        for version in versions:
            drawn_up = coefficient_in(version.budget)
            if not (used and drawn_up) or on_one_scale(used, drawn_up):
                return version
        return versions[0]

    def propose(self, version: str) -> bool:
        """Choose a budget that was just made, as if by hand: the next save stores it."""
        for role in self.own_roles:
            if version in self.versions[role]:
                self.receive(QueryDict(f"{name_of((role, 'budget'))}={version}"))
        return self.is_bound

    @property
    def proposed_budgets(self) -> dict[Role, str]:
        """What the page shows as chosen for each series that is not stored yet."""
        stored = self.run.series if self.run else {}
        shown = {role: self.initial[name_of((role, "budget"))] for role in self.budgeted}
        return {role: version for role, version in shown.items() if version and role not in stored}

    def keep_budgets(self, proposed: dict[Role, str]) -> None:
        """Store such budgets for the series that a file has begun since, and given none."""
        stored = self.run.series if self.run else {}
        typed = QueryDict(mutable=True)
        for role, version in proposed.items():
            if role in stored and stored[role].budget is None:
                typed[name_of((role, "budget"))] = version
        if typed:
            self.receive(typed)
            self.save()

    def _is_own(self, path: Path) -> bool:
        if (
            path == ("shipped",)
            and self.slot == "second"
            and not self.user.is_staff
            and "second" in self.comparison.shipped
        ):
            return False
        stored = (path[0], "alpha") if path[1:] == (correlation.KEY,) else path
        return access.may_change(self.comparison, self.user, (self.slot, *stored))

    def _add_fields(self) -> None:
        fields = run_fields.circumstances(self.slot) | run_fields.conditions()
        for path, field in fields.items():
            if wording := value_at(self.values, ("conditions", "wording", (*path, "")[1])):
                field.help_text = f"As written: {wording}"
        for role in self.roles:
            choices = [(pk, str(version)) for pk, version in self.versions[role].items()]
            fields |= {(role, *path): f for path, f in run_fields.series(choices).items()}
            if role in correlation.ASKED:
                series = self.run.series.get(role) if self.run else None
                answer = correlation.answer_of(self.document, series)
                fields[role, correlation.KEY] = correlation.question(role, answer)
                put(self.values, (role, correlation.KEY), answer)
            usual = value_at(self.document.dump(), ("instruments", role, "absorption_coefficient"))
            fields[role, "absorption_coefficient"].widget.attrs["placeholder"] = as_typed(usual)
        for path, field in fields.items():
            self.add(path, field, editable=self._is_own(path))
        for path in self.cells:
            self.add_cell(path, editable=self._is_own(path))

    # What the template draws

    @property
    def circumstances(self) -> list[forms.BoundField]:
        return self.group(run_fields.circumstances(self.slot))

    @property
    def conditions(self) -> list[forms.BoundField]:
        return self.group(run_fields.conditions())

    @property
    def standards(self) -> Iterator[dict[str, Any]]:
        """For each role, its fields and who chooses its budget."""
        for role in self.roles:
            yield {
                "role": role,
                "name": ROLE_NAMES[role].capitalize(),
                "symbol": ROLE_SYMBOLS[role],
                "instrument": self.instruments.get(role),
                "own": role in self.budgeted,
                "chosen_by": role in self.own_roles
                and owner_of(self.comparison, (self.slot, role, "budget")),
                "fields": self.group(self._series_paths(role)),
            }

    def _series_paths(self, role: Role) -> list[Path]:
        paths: list[Path] = [(role, *path) for path in run_fields.series([])]
        if role in correlation.ASKED:
            paths.insert(paths.index((role, "alpha")), (role, correlation.KEY))
        return paths

    @property
    def budget_terms(self) -> dict[str, dict[str, float]]:
        """For the page's script, which fills u while one types."""
        versions = (item for listed in self.versions.values() for item in listed.items())
        return script_terms((pk, version.budget) for pk, version in versions)

    # Saving

    def name_place(self, path: Path) -> str:
        return name_section_place((self.slot, *path))

    def locate(self, path: Path) -> Path:
        """A path in the document as a path in this run. It is empty if it lies elsewhere."""
        path = section_path(self.applied, path)
        return path[1:] if path[:1] == (self.slot,) else ()

    def clean(self) -> dict[str, Any] | None:
        for role in set(self.roles) & set(correlation.ASKED):
            asked, alpha = name_of((role, correlation.KEY)), name_of((role, "alpha"))
            if {asked, alpha} <= set(self.touched) & set(self.cleaned_data) and (
                cause := correlation.contradiction(
                    self.cleaned_data[asked], self.cleaned_data[alpha]
                )
            ):
                self.add_error(alpha, cause)
        return super().clean()

    def apply(self, data: Data) -> None:
        """Put the touched fields and cells into the document, beginning the run if it is new."""
        self.applied = data
        run = runs_in(data).get(self.slot) or _blank_run(self.comparison, self.slot)
        cells = set(map(name_of, self.cells))
        touched = set(self.touched)
        begun = {self.paths[name][0] for name in touched} - set(run)
        # A series that is begun now takes the budget that the page proposed.
        touched |= {name_of((role, "budget")) for role in self.budgeted if role in begun}
        questions = {name_of((role, correlation.KEY)): role for role in correlation.ASKED}
        for name in touched - cells - set(questions):
            self._put(data, run, self.paths[name], self.cleaned_data[name])
        if touched & cells or begun:
            self.put_table(run, begun)
        # What the page showed is stored with any change to the series, so no budget decides it.
        changed = {self.paths[name][0] for name in touched}
        for name, role in questions.items():
            if role in changed and role in self.budgeted and (role in run or name in touched):
                series = run.setdefault(role, {"x": [None] * len(run["nominal"])})
                correlation.store(series, self.cleaned_data[name], answered=name in touched)
        put_run(data, self.slot, run)

    def _put(self, data: Data, run: Data, path: Path, value: Any) -> None:
        if path[1:] == ("budget",):
            version = next((v[value] for v in self.versions.values() if value in v), None)
            value = version and add_budget(
                data, str(version)[:190], copy.deepcopy(version.document)
            )
        value, wording = (value.value, value.wording) if isinstance(value, Entry) else (value, None)
        put(run, path, value)
        if path[0] == "conditions":
            # The old words would now contradict the value.
            put(run, ("conditions", "wording", path[1]), wording)


def _blank_run(comparison: Comparison, slot: str) -> Data:
    run: Data = {"kind": KINDS[slot], "nominal": [float(value) for value in SEQUENCE]}
    # The legs of a linked comparison are made at either laboratory.
    if not (comparison.linking_id and slot in ("first", "second")):
        run["location"] = usual_location(str(comparison.institute), slot)
    return run
