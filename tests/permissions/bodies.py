"""What the table's rows send. Each is sound, so a refusal is for who sends it, and when.

A body is a dictionary of fields, or bytes. Its function may first prepare what the request needs.
"""

import json
from dataclasses import dataclass
from datetime import date, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from comparisons import access, editing
from comparisons.amendments import changed_values
from comparisons.findings import findings_of
from comparisons.models import Comparison, Point
from jobs.models import Job
from participants.models import User
from records.changes import fingerprint
from records.encryption import decrypt
from tests import budgets
from tests.accounts import NEW_PASSWORD, code_of, give_second_factor, log_in
from tests.conftest import PASSWORD
from tests.documents import complete
from tests.permissions.world import World
from tests.probes import Page

SYMBOLS = {"reference": "RS", "national": "NS", "transfer": "TS"}
_EDITOR = {}
_IN_A_YEAR = date.today() + timedelta(days=365)


@dataclass
class Asking:
    world: World
    client: Client
    user: User | None
    address: str

    @property
    def slot(self):
        return self.address.partition("/runs/")[2].partition("/")[0] or "direct"

    @property
    def comparison(self):
        direct = self.slot in ("direct", "annex")
        return self.world.direct if direct else self.world.transferred

    def form(self, **typed):
        """The page's largest form as this person has it, if the page opens, with `typed`."""
        return fields_of(self.client.get(self.address)) | typed


def fields_of(response):
    forms = Page(response.content.decode()).forms if response.status_code == 200 else []
    return max((form.values for form in forms), key=len, default={})


def uploaded(name, content):
    return SimpleUploadedFile(name, content)


def _code(asking):
    log_in(asking.client, asking.world.rows["colleague"].email)
    return {"code": code_of()}


def _enrolment(asking):
    asking.client.get(asking.address)
    seed = asking.client.session.get("seed on offer")
    return {"password": PASSWORD, "code": code_of(decrypt(seed)) if seed else "123456"}


def _both_factors(asking):
    if asking.user:
        give_second_factor(user := User.objects.get(pk=asking.user.pk))
        asking.client.force_login(user)
    return {"password": PASSWORD, "code": code_of()}


def own_side(asking):
    data = complete()
    del data["instruments"]["reference"], data["budgets"]["bipm-srp27"]
    del data["runs"][0]["reference"]
    data["runs"][0]["note"] = "From a file."
    return data


def _removal(asking):
    shown = access.document_for(asking.comparison, asking.user or asking.world.staff)
    return {"token": editing.token(shown, asking.slot)}


def _outdated(asking):
    Comparison.objects.update(link_outdated=True)
    return {"text": "Only a date has changed."}


def _unmeasured(asking):
    Comparison.objects.update(date=None)
    return {"earliest": _IN_A_YEAR, "first_day": _IN_A_YEAR}


def _failure(asking):
    Job.objects.update(state=Job.State.FAILED)
    return {}


def _reason(asking):
    finding = findings_of(asking.comparison)[0]
    return {f"reason-{finding.key}": "Another reason.", f"seen-{finding.key}": finding.reason}


def _new_prose(asking):
    Comparison.objects.update(prose={"conclusion": "A new conclusion."})
    return {}


def _agreement(asking):
    Point.objects.filter(series__run__comparison=asking.comparison, number=3).update(s=0.31)
    seen = fingerprint(changed_values(asking.comparison))
    return {"text": "A slip.", "agreed_on": date.today(), "reference": "Minutes", "seen": seen}


def _take_over(asking):
    asking.world.rows["national"].modifications.create(date="2016", description="A new lamp.")
    return {"take_over": ""}


def _typed_budget(asking):
    """The editor, filled from a template that differs from the stored budget."""
    world = asking.world
    if not _EDITOR:
        address = f"/instruments/{world.ids['national']}/budgets/new/?start=kriss-srp"
        _EDITOR.update(fields_of(world.client("staff").get(address)))
    return _EDITOR | {"seen": world.rows["budget"].fingerprint}


def _budget(asking):
    return budgets.example("kriss-srp")


_INSTRUMENT = {"role": "national", "type": "SRP", "serial": "SRP99"}

BODIES = {
    "": {},
    "login": {"email": "participant@example.org", "password": PASSWORD},
    "code": _code,
    "password": {
        "password": PASSWORD,
        "new_password": NEW_PASSWORD,
        "new_password_again": NEW_PASSWORD,
    },
    "person": {"email": "new@example.org", "name": "Another name"},
    "enrolment": _enrolment,
    "both_factors": _both_factors,
    "token": {"name": "Another script", "kind": "read", "days": 7, "password": PASSWORD},
    "institute": lambda asking: asking.form(acronym="NXL", name="New Example Laboratory"),
    "renamed": lambda asking: asking.form(name="Another name"),
    "document": lambda asking: complete(),
    "own_side": own_side,
    "start": lambda asking: {"protocol": "A", "institute": asking.world.ids["institute"]},
    "address": {"participant-address": "Another street"},
    **{role: {f"{role}-x-0": "0.071"} for role in SYMBOLS},
    "linking": lambda asking: {"linking": asking.world.users["other"].institute_id},
    "outdated": _outdated,
    **{f"{role}_note": {f"instruments-{role}-budget_note": "Another note"} for role in SYMBOLS},
    **{f"{role}_terms": {f"{role}-alpha": "1e-7"} for role in SYMBOLS},
    "removal": _removal,
    "text": {"text": "Some words."},
    "weighting": {"weighting": "full"},
    "failure": _failure,
    "trials": lambda asking: {"trials": 100_000, "seed": 2, "at": 80},
    "reason": _reason,
    "agreement": _agreement,
    "take_over": _take_over,
    "prose": {"conclusion": "A new conclusion."},
    "new_prose": _new_prose,
    "days": lambda asking: dict.fromkeys(("earliest", "first_day"), _IN_A_YEAR) | {"protocol": "B"},
    "unmeasured": _unmeasured,
    "shipment": lambda asking: {"day": date.today()},
    "reviewer": {"people": "reviewer@example.org"},
    "organiser": {"name": "Example Organiser"},
    "earlier": {"earlier": 7},
    "revision": {"revision": 1},
    "approval": lambda asking: {"revision": 1, "approved_on": date.today(), "reference": "Minutes"},
    "printed": lambda asking: asking.form(
        institute=asking.world.ids["institute"],
        month="2012-05",
        source="An invented table",
        first_d_80="0.2",
        first_U_d_80="1.1",
    ),
    "instrument": lambda asking: asking.form(owner=asking.world.ids["institute"], **_INSTRUMENT),
    "owned": _INSTRUMENT | {"owner": "EXL"},
    "serial": {"serial": "SRP99"},
    "modification": {"date": "2020", "description": "A new lamp."},
    "typed_budget": _typed_budget,
    "budget": _budget,
    "budget_file": lambda asking: {
        "file": uploaded("b.json", json.dumps(_budget(asking)).encode())
    },
}
