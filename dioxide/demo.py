"""The demo's campaign: synthetic, owned by an example laboratory, and released."""

from typing import Any

from django.db import transaction

from dioxide import editing, evidence, releasing
from dioxide.additions import prepare_addition
from dioxide.characterisation import services
from dioxide.characterisation.document import FORMAT
from dioxide.models import CHARACTERISATION, Campaign, Characterisation
from dioxide.selectors import inputs_of
from dioxide.spectra import synthetic as spectra
from dioxide.synthetic import (
    TITLE,
    synthetic_campaign,
    synthetic_linearity,
    synthetic_series,
    synthetic_spectrum,
)
from dioxide.tasks import store_result
from participants.institutes import find_or_register
from participants.models import User
from records import results
from records.kinds import KINDS


@transaction.atomic
def load(staff: User) -> None:
    """Add the campaign, unless it is there already."""
    if Campaign.objects.filter(fields__title=TITLE).exists():
        return
    owner = find_or_register("EXL", "Example Laboratory")
    made = synthetic_campaign(owner.acronym)
    document = made.document | {"characterisation": _characterisation(staff, made.document).pk}
    campaign = editing.create(document, by=staff)
    _add_spectra(campaign, staff)
    logs = {
        kind: editing.prepare_log(kind, f"synthetic-{kind}.csv", content)
        for kind, content in made.logs.items()
    }
    editing.update(campaign, {}, logs, by=staff)
    # Analysed here, since no worker may be running yet.
    result = store_result(campaign.pk, inputs_of(campaign))
    releasing.release(campaign, result.input_hash, by=staff)


def _characterisation(staff: User, campaign: dict[str, Any]) -> Characterisation:
    about = {"title": "Linearity and noise (synthetic)", "date": "2009-06-02", "synthetic": True}
    work = services.create({"format": FORMAT, "analyser": campaign["analyser"], **about}, by=staff)
    additions = [prepare_addition("points", "synthetic-linearity.csv", synthetic_linearity(), {})]
    for seed, level in enumerate((4.5, 7.5, 10.5, 13.5)):
        name, content = f"synthetic-series-{seed + 1}.csv", synthetic_series(level, seed)
        additions.append(prepare_addition("series", name, content, {"level": level}))
    document = work.fields
    for addition in additions:
        evidence.keep(addition.name, addition.content)
        document = addition.applied_to(document)
    services.update(work, document, by=staff)
    results.compute_now(KINDS[CHARACTERISATION], work)
    return work


def _add_spectra(campaign: Campaign, staff: User) -> None:
    """Every cylinder and four mixtures have a spectrum, and the other two lie on their line."""
    document = inputs_of(campaign)["document"]
    additions = [
        prepare_addition("references", name, content, {"gas": gas})
        for gas, name, content in (
            ("HNO₃", "synthetic-cross-section.csv", spectra.cross_section_file()),
            ("H₂O", "synthetic-lines.par", spectra.line_list_file()),
        )
    ]
    mixtures, cylinders = document["mixtures"], document["cylinders"]
    measured = [mixtures[number] for number in (0, 2, 4, 5)]
    wanted = [(gas, 48.0) for gas in measured + cylinders] + [(gas, 6.45) for gas in measured]
    for seed, (gas, path) in enumerate(wanted):
        cell, content = synthetic_spectrum(gas["hno3"], path, seed)
        name = f"synthetic-{gas['name']}-{path:g}m.jdx"
        additions.append(prepare_addition("spectra", name, content, cell | {"gas": gas["name"]}))
    for gas in mixtures + cylinders:
        gas |= {"hno3": None, "u_hno3": None, "hno3_from": "line"}
    for addition in additions:
        evidence.keep(addition.name, addition.content)
        document = addition.applied_to(document)
    editing.update(campaign, document, by=staff)
