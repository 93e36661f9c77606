"""A table or a log, as one run of a comparison."""

from dataclasses import dataclass, field

from analysis.findings.conduct import SEQUENCE, STABLE_BELOW
from comparisons import access
from comparisons.document.readings import is_filled
from comparisons.document.schema import FORMAT, ROLE_NAMES, RUN_NAMES, Document, Role, Run
from comparisons.entry.run_fields import usual_location
from comparisons.importing.columns import Mapping, map_columns
from comparisons.importing.form.dates import as_moment
from comparisons.importing.repeats import Repeats, survey, unstable_points
from comparisons.importing.roles import ROLES_BY_SYMBOL
from comparisons.importing.target import Answers, Target
from comparisons.models import Comparison
from comparisons.sections import KINDS, put_run, side_of
from comparisons.storage import Data
from reading.measurements.layout import Layout
from reading.measurements.reader import measure, whereabouts
from reading.measurements.survey import choose
from reading.measurements.table import Table
from reading.moments import NO_DAY
from reading.problems import InvalidInput, Problem


@dataclass
class TableImport:
    """Its fields are filled as far as the reading gets, so that the user can mend the next step."""

    tables: list[Layout]
    slot: str = ""
    editable: tuple[Role, ...] = ()
    number: int | None = None
    mapping: Mapping | None = None
    table: Table | None = None
    repeats: Repeats | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def read(
        self, target: Target, comparison: Comparison, shown: Document, answers: Answers
    ) -> Data:
        """Choose the table, map its columns and average its points. Notes gather on `self`."""
        self.slot = _slot(target, answers)
        self.editable = access.editable_roles(comparison, target.user, self.slot)
        self.number = choose(self.tables, answers.choices.table)
        self.notes += whereabouts(self.tables, self.number)
        found = self.tables[self.number - 1]
        self.mapping = map_columns(found, answers.choices, shown, self.slot, self.editable)
        self.notes += self.mapping.notes
        self.warnings += self.mapping.warnings
        self.table = table = measure(self.mapping.layout, answers.choices)
        self.notes += table.notes
        self.warnings += table.warnings
        if len(table.repeats) > 1:
            self.repeats = survey(table, self.slot)
        if unstable := unstable_points(table.official):
            which = ", ".join(unstable[:20])
            self.warnings.append(f"Unstable, with s of {STABLE_BELOW:g} nmol/mol or more: {which}.")
        if not table.official.complete:
            self.warnings.append(f"Repeat {table.official.number} is not complete.")
        stored = shown.run(self.slot)
        run: Data = {"kind": KINDS[self.slot], "nominal": self._nominal(table, stored)}
        for series in table.official.series:
            columns = {"x": series.x, "s": series.s, "u": series.u}
            run[ROLES_BY_SYMBOL[series.label]] = {k: v for k, v in columns.items() if v}
        if side_of((self.slot,)) in target.sides:
            run |= self._details(table, stored, run)
            # The legs of a linked comparison are made at either laboratory.
            if not stored and not (shown.linking and self.slot in ("first", "second")):
                run["location"] = usual_location(shown.participant.acronym, self.slot)
                self.notes.append(f"The run's location is taken to be {run['location']}.")
        data = {"format": FORMAT, "protocol": shown.protocol, "runs": []}
        put_run(data, self.slot, run)
        return data

    def _nominal(self, table: Table, stored: Run | None) -> list[float | None]:
        if table.official.nominal:
            return [*table.official.nominal]
        count = len(table.official.spans)
        for nominal, whose in (
            (stored.nominal if stored else [], "run's"),
            (SEQUENCE, "protocol's"),
        ):
            if len(nominal) == count and is_filled(nominal):
                self.notes.append(
                    f"The file has no nominal values; the {whose} were taken, in order."
                )
                return [*nominal]
        cause = f"The table has {count} points, and no column of nominal values to go with them"
        raise InvalidInput(Problem("", cause))

    def _details(self, table: Table, stored: Run | None, run: Data) -> Data:
        """What a log says about the run itself."""
        details: Data = {}
        read = [role for role, s in (stored.series if stored else {}).items() if is_filled(s.x)]
        if len(table.repeats) > 1:
            details = {
                "official_repeat": table.official.number,
                "conditions": {"repeats": len(table.repeats)},
            }
            if stored and stored.official_repeat not in (None, table.official.number):
                self.warnings += [
                    f"The stored readings of the {ROLE_NAMES[role]} are those of "
                    f"repeat {stored.official_repeat}."
                    for role in read
                    if role not in run
                ]
        elif stored and stored.official_repeat and all(role in run for role in read):
            details = {"official_repeat": None}
        began, ended = table.repeats[0].began, table.repeats[-1].ended
        if (
            not began
            or not ended
            or began.year == NO_DAY.year
            or (stored and (stored.began or stored.ended))
        ):
            return details
        if table.dates_unsettled:
            self.warnings.append(
                "Day and month could be swapped in the file's dates. Say which comes first, "
                "or the run's begin and end stay empty."
            )
        elif began <= ended:
            self.notes.append("The run's begin and end are the file's first and last times.")
            details |= {"began": as_moment(began), "ended": as_moment(ended)}
        return details


def _slot(target: Target, answers: Answers) -> str:
    slots = target.open_slots
    main = [slot for slot in slots if slot != "annex"]
    slot = target.slot or answers.slot or (main[0] if len(main) == 1 else "")
    if slot not in slots:
        names = " or ".join(f"the {RUN_NAMES[each].lower()}" for each in slots)
        raise InvalidInput(Problem("", f"Say which run this table is: {names}", ("slot",)))
    return slot
