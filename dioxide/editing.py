"""Changing a campaign. Each change is checked, recorded and analysed."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from django.db import transaction

from analysis.gas.noise import FEWEST_READINGS
from analysis.gas.sequence import detected_steps, labelled_steps
from dioxide import actions, evidence
from dioxide.additions import Addition
from dioxide.document.choices import LogChoices, stored_form
from dioxide.document.schema import MOST_STEPS, Document, Stretch
from dioxide.document.starting import FACILITY_DESCRIPTION, as_new
from dioxide.document.validation import name_place, parse_document, refuse
from dioxide.files.b_least import within
from dioxide.files.logs import LOG_TITLES, READER, LogKind, Readings, read_log
from dioxide.models import Campaign, Characterisation, Cylinder, Log
from dioxide.selectors import inputs_of
from dioxide.tasks import request_analysis
from participants.access import require_staff
from participants.institutes import find
from participants.models import Institute, User
from reading.choices import Choices
from reading.numbers import Mark
from reading.problems import InvalidInput, Path, Problem
from reading.schema import dotted, parse, quote
from records import audit, files
from records.changes import Change, Conflict, changes, fingerprint


@dataclass(frozen=True)
class Upload:
    """A log that has been read. That is slow, so it is done before the campaign is locked."""

    name: str
    content: bytes
    column: str
    decimal: str
    notes: list[str]
    steps: list[dict[str, Any]] | None
    choices: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Scope:
    """The part of a campaign that a writer works on. A change elsewhere is no conflict."""

    keys: tuple[str, ...]
    logs: tuple[LogKind, ...] = ()

    def part(self, inputs: dict[str, Any]) -> dict[str, Any]:
        """The values and logs that lie in this scope."""
        logs = {kind: inputs["logs"].get(kind) for kind in self.logs}
        return {key: inputs["document"][key] for key in self.keys} | {"logs": logs}

    def version(self, inputs: dict[str, Any]) -> str:
        """Their fingerprint, by which a late save is noticed."""
        return fingerprint(self.part(inputs))

    def changes(self, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
        """What differs within this scope."""
        return changes(self.part(before), self.part(after), _name_change)


WHOLE = Scope(tuple(Document.model_fields), tuple(LOG_TITLES))


def prepare_log(
    kind: LogKind,
    name: str,
    content: bytes,
    column: str = "",
    decimal: Mark | None = None,
    *,
    choices: Choices | None = None,
) -> Upload:
    """Read a log before it is stored, so that an unreadable or too short one is refused."""
    said = stored_form(choices or Choices())
    try:
        log = read_log(content, kind, column, decimal, choices=parse(LogChoices, said).choices)
        if len(log.values) < FEWEST_READINGS:
            cause = f"needs at least {FEWEST_READINGS} readings, but has {len(log.values)}"
            raise InvalidInput(Problem("", cause))
        steps = _steps(log) if kind == "sequence" else None
    except InvalidInput as error:
        raise within(LOG_TITLES[kind], error, "logs", kind) from None
    notes = list(dict.fromkeys([*log.notes, *(finding.message for finding in log.findings)]))
    return Upload(files.safe_name(name), content, column, decimal or "", notes, steps, said)


def _steps(log: Readings) -> list[dict[str, Any]]:
    assert log.times is not None, "the reader refuses a sequence without times"
    if log.labels:
        steps = labelled_steps(log.times, log.labels)
    else:
        steps = detected_steps(log.times, log.values)
        log.notes.append("The log names no gases, so its steps were found from the response.")
    if len(steps) > MOST_STEPS:
        raise InvalidInput(Problem("", f"has {len(steps):,} steps; the limit is {MOST_STEPS}"))
    return [asdict(step) | {"gas": " ".join(step.gas.split())[:200]} for step in steps]


@transaction.atomic
def create(data: object, *, by: User) -> Campaign:
    """Store a new campaign, record its first values, and ask for its analysis."""
    require_staff(by)
    document, campaign = as_new(parse_document(data), _last_description()), Campaign()
    _check_citations(document)
    _store(campaign, document, _owners(document))
    entered = changes(None, inputs_of(campaign)["document"], name_place)
    audit.record(campaign, actions.CREATED, entered, by=by)
    request_analysis(campaign)
    return campaign


@transaction.atomic
def update(
    campaign: Campaign,
    parts: Mapping[str, Any],
    logs: Mapping[LogKind, Upload | None] | None = None,
    *,
    by: User,
    seen: str | None = None,
    scope: Scope = WHOLE,
    addition: Addition | None = None,
) -> None:
    """Replace top-level `parts` of the document, and `logs`, where None takes one away.

    The steps go with the sequence log: a new one brings its own. `seen` is the version of `scope`
    that the writer started from. An `addition` is made after all the rest.
    """
    lock(campaign, by)
    if campaign.release_id:
        cause = "The results are released. Reopen the campaign to change it."
        raise InvalidInput(Problem("", cause))
    before, logs = inputs_of(campaign), logs or {}
    data = before["document"] | dict(parts)
    if "sequence" in logs:
        data["steps"] = logs["sequence"].steps if logs["sequence"] else []
    if (series := logs.get("noise")) and "interval" in series.choices:
        data["noise"] = {"interval": series.choices["interval"]}
    if "balance" in logs and "balance" in before["logs"]:
        # Times within one log mean nothing in another, unless they were given along with it.
        same = (
            Stretch.model_validate(before["document"]["weighing"]) == parse_document(data).weighing
        )
        data["weighing"] = {} if same else data["weighing"]
    document = parse_document(data)
    if addition:
        evidence.keep(addition.name, addition.content)
        document = parse_document(addition.applied_to(document.model_dump(mode="json")))
    _check_citations(document)
    owners = _owners(document)
    if seen is not None and seen != scope.version(before):
        late = before | {"document": document.model_dump(mode="json")}
        # The same save twice, as from a double click, is no conflict.
        if (differences := scope.changes(before, late)) or logs:
            raise Conflict(differences)
    _store(campaign, document, owners)
    _store_logs(campaign, logs.items())
    audit.record(campaign, actions.CHANGED, WHOLE.changes(before, inputs_of(campaign)), by=by)
    request_analysis(campaign)


def lock(campaign: Campaign, by: User) -> None:
    """Read the campaign afresh, and keep other writers out until the transaction ends."""
    require_staff(by)
    campaign.refresh_from_db(from_queryset=Campaign.objects.select_for_update(no_key=True))


def _last_description() -> str:
    """The facility seldom changes, so what staff last wrote of it is carried on."""
    latest = Campaign.objects.filter(fields__synthetic=False).first()
    return (latest and latest.fields.get("facility_description")) or FACILITY_DESCRIPTION


def _check_citations(document: Document) -> None:
    evidence.require_kept("references", document.references)
    evidence.require_kept("spectra", document.spectra)
    cited = document.characterisation
    if cited and not Characterisation.objects.filter(pk=cited).exists():
        refuse(iter([(("characterisation",), f"there is none with the id {cited}")]))


def _name_change(path: Path) -> str:
    if path[0] == "logs":
        titles = {str(kind): title for kind, title in LOG_TITLES.items()}
        return f"{titles[str(path[1])]}, {'SHA-256' if path[2] == 'sha256' else dotted(path[2:])}"
    return name_place(path)


def _owners(document: Document) -> list[Institute]:
    names = [cylinder.owner.strip() for cylinder in document.cylinders]
    known = {name: institute for name in set(names) if (institute := find(name))}
    refuse(
        (("cylinders", number, "owner"), f"{quote(name)} is not a registered institute")
        for number, name in enumerate(names)
        if name not in known
    )
    return [known[name] for name in names]


def _store(campaign: Campaign, document: Document, owners: list[Institute]) -> None:
    campaign.fields = document.model_dump(mode="json", exclude={"cylinders"})
    campaign.save()
    campaign.cylinders.all().delete()
    Cylinder.objects.bulk_create(
        Cylinder(
            campaign=campaign, owner=owner, fields=each.model_dump(mode="json", exclude={"owner"})
        )
        for each, owner in zip(document.cylinders, owners, strict=True)
    )


def _store_logs(campaign: Campaign, logs: Iterable[tuple[LogKind, Upload | None]]) -> None:
    for kind, upload in logs:
        campaign.logs.filter(kind=kind).delete()
        if upload is not None:
            Log.objects.create(
                campaign=campaign,
                kind=kind,
                file=files.store(upload.name, upload.content),
                column=upload.column,
                decimal=upload.decimal,
                choices=upload.choices,
                notes=upload.notes,
                reader=READER,
            )
