"""The forms beside the grid. They read what was typed; the schemas and services judge it."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from django import forms
from django.http import QueryDict

from calibrations import customers, editing, laboratory
from calibrations.access import institute_of, laboratory_of, own, standards_of
from calibrations.document.places import name_place
from calibrations.models import Calibration, Customer, Photometer
from calibrations.pages import fields
from calibrations.pages.fields import Groups, IdField
from calibrations.proposals import new_entry, registered_budgets
from participants.models import User
from reading.problems import Path
from records.changes import fingerprint
from records.document_form import DocumentForm, put
from records.kinds import Data


class GroupedForm(DocumentForm):
    """Fields under headings. `start` is what a new row has without being typed."""

    def __init__(self, user: User, stored: Data, groups: Groups, start: Data | None = None) -> None:
        self.user, self.start, self.layout = user, start or {}, groups
        super().__init__(self.shown(self.start | stored), fingerprint(stored))
        for group in groups.values():
            for path, field in group.items():
                self.add(path, field, editable=self.may_edit())

    def may_edit(self) -> bool:
        return True

    def shown(self, values: Data) -> Data:
        """A choice among rows has their ids as text."""
        ids = ("standard", "instrument", "customer", "registered")
        return values | {key: str(values[key]) for key in ids if key in values}

    @property
    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        """Each group's title and fields."""
        return [(title, self.group(group)) for title, group in self.layout.items() if group]

    def saves(self, posted: QueryDict | None) -> bool:
        """Whether something was posted, and has now been saved."""
        if posted is None:
            return False
        self.receive(posted)
        return self.save()

    def name_place(self, path: Path) -> str:
        return name_place(path)

    def apply(self, data: Data) -> None:
        """Fill in the starting values, and then put the touched fields into the data."""
        data.update(deepcopy(self.start) | data)
        for name in self.touched:
            put(data, self.paths[name], self.cleaned_data[name])


class CustomerForm(GroupedForm):
    """A customer, new or stored."""

    def __init__(self, user: User, row: Customer | None) -> None:
        self.row = row
        super().__init__(user, row.fields if row else {}, {"Customer": fields.party()})

    def store(self) -> None:
        self.row = customers.save_customer(self.row, self.apply, by=self.user, seen=self.token)


class PhotometerForm(GroupedForm):
    """An instrument to calibrate: a customer's, or one of the laboratory's own."""

    def __init__(self, user: User, row: Photometer | None, start: Data | None = None) -> None:
        self.row = row
        is_own = row.registered_id if row else "registered" in (start or {})
        group: dict[Path, forms.Field] = {}
        if not is_own:
            group = {("customer",): IdField("Customer", own(Customer, user)), **fields.identity()}
        group |= fields.use(retirable=row is not None)
        super().__init__(user, row.fields if row else {}, {"Instrument": group}, start)

    def store(self) -> None:
        self.row = customers.save_photometer(self.row, self.apply, by=self.user, seen=self.token)


class SettingsForm(GroupedForm):
    """The settings of the user's laboratory."""

    def __init__(self, user: User) -> None:
        institute = institute_of(user)
        super().__init__(user, laboratory_of(institute).fields, fields.settings(institute))

    def store(self) -> None:
        laboratory.change_settings(self.apply, by=self.user, seen=self.token)


def details_part(entry: Data) -> Data:
    """A calibration's entry without its readings."""
    return {key: value for key, value in entry.items() if key not in ("cycles", "budgets")}


class DetailsForm(GroupedForm):
    """All of a calibration but its cycles. A new one asks only for what it needs."""

    def __init__(
        self, user: User, row: Calibration | None, photometer: Photometer | None = None
    ) -> None:
        self.row = row
        self.limits = laboratory_of(institute_of(user)).fields.get("limits")
        stored = details_part(row.fields) if row else {}
        start = {} if row else new_entry(photometer)
        self.profiles = _profiles(self.limits, (start | stored).get("profile"))
        photometers = own(Photometer, user).select_related("customer", "registered", "laboratory")
        chosen = (start | stored).get("instrument")
        listed = [
            (each.pk, f"{each.owner}: {each}")
            for each in photometers
            if each.pk == chosen or not each.fields.get("retired")
        ]
        job = fields.job(
            instruments=sorted(listed, key=lambda pair: pair[1]),
            standards=standards_of(user),
            profiles=[(key, words) for key, (words, _) in self.profiles.items()],
        )
        groups: Groups = {"Calibration": job} | (fields.particulars() if row else {})
        super().__init__(user, stored, groups, start)

    def may_edit(self) -> bool:
        return self.row is None or self.row.is_open

    def shown(self, values: Data) -> Data:
        """The stored values, with the profile as the key of its choice."""
        profile = values.get("profile", "none")
        choice = next(key for key, (_, value) in self.profiles.items() if value == profile)
        return {"purpose": "verification"} | super().shown(values) | {"profile": choice}

    def apply(self, data: Data) -> None:
        """Choosing another instrument also drops the coefficient of the earlier one."""
        super().apply(data)
        if "profile" in self.touched:
            data["profile"] = self.profiles[self.cleaned_data["profile"] or "none"][1]
        if not self.row:
            return
        for key in {"standard", "instrument"}.intersection(self.touched):
            if f"{key}_coefficient" not in self.touched:
                # It was the other instrument's. Without one, the register's counts.
                data.pop(f"{key}_coefficient", None)
        if "standard" in self.touched and "standard" in data:
            self._take_budget(data)

    def _take_budget(self, data: Data) -> None:
        """Cycles that named the former standard's budget get the new one's, if it has any."""
        standard = standards_of(self.user).filter(pk=data["standard"]).first()
        stored = data.setdefault("budgets", {})
        budgets = registered_budgets(standard, stored)
        newest = next(iter(budgets), None)
        if newest:
            stored[newest] = budgets[newest].dump()
        for cycle in data.get("cycles", ()):
            if "budget" in cycle.get("standard", {}):
                cycle["standard"]["budget"] = newest
        editing.drop_unused_budgets(data)

    def store(self) -> None:
        if self.row:
            editing.update(self.row, self.apply, by=self.user, seen=self.token, part=details_part)
        else:
            self.row = editing.create(laboratory.edited({}, self.apply), by=self.user)


def _profiles(limits: Data | None, present: Any) -> Mapping[str, tuple[str, Any]]:
    """Each choice's words, and the profile that it stands for."""
    profiles: dict[str, tuple[str, Any]] = {
        "none": ("None", "none"),
        "epa-2023": ("US EPA, 2023", "epa-2023"),
    }
    if limits:
        profiles["own"] = ("The laboratory's own limits", limits)
    if isinstance(present, dict) and present != limits:
        profiles["kept"] = ("Own limits, as they were before", present)
    return profiles
