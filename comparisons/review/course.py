"""The course of the data entry, in the order in which things really happen."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from django.urls import reverse

from comparisons import access, journey
from comparisons.document.schema import RUN_NAMES, Document
from comparisons.models import Awaited, Comparison, Side
from comparisons.review.readiness import missing_data, section_name
from comparisons.stages import has_confirmed
from participants.models import User

State = Literal["done", "next", "later", "skipped"]


@dataclass
class Task:
    """One thing to be done on the way to submission."""

    code: str
    label: str
    side: Side
    url: str
    """Where this user does it or reads it. Empty if that page is closed to them."""
    state: State = "later"
    begun: bool = False
    day: date | None = None
    """When it was done."""
    due: date | None = None


def course_of(comparison: Comparison, user: User, document: Document) -> list[Task]:
    """Empty once the data are submitted. `document` is the user's copy."""
    if comparison.stage not in access.OPEN:
        return []
    tasks = _tasks(comparison, user, document)
    runs = [task for task in tasks if task.code not in ("details", "submit")]
    # What lies before the latest thing that was done, and was never begun, has been left out.
    reached = max((n for n, task in enumerate(runs) if task.state == "done"), default=0)
    if comparison.rests_on_id or comparison.linking_id:
        reached = 0
    for task in runs[:reached]:
        if not task.begun and task.state != "done" and task.code != "calibration":
            task.state = "done" if task.code in ("shipping", "return") else "skipped"
    # After a return the pilot waits for a correction, and not for a leg that was never made.
    for task in runs if comparison.returns.exists() else ():
        if task.state == "later" and not task.begun:
            task.state = "skipped"
    if pending := _next(tasks, user):
        pending.state = "next"
    return tasks


def _next(tasks: list[Task], user: User) -> Task | None:
    pending = [task for task in tasks if task.state == "later"]
    measured_again = any(task.code == "second" and task.begun for task in tasks)
    for task in pending:
        # A laboratory need not wait for the pilot to note a shipment, nor to type the calibration.
        overtaken = task.code == "return" or (task.code == "calibration" and measured_again)
        if user.is_staff or not overtaken:
            return task
    return None


def _tasks(comparison: Comparison, user: User, document: Document) -> list[Task]:
    pk, way = comparison.pk, journey.journey_of(comparison)
    missing = missing_data(document, Side.PARTICIPANT)
    own = [p for p in missing if not access.is_others(comparison, user, p.path)]
    lacking = {section_name(problem) for problem in own}

    def task(code: str, label: str, side: Side, route: str, *args: str, done: bool) -> Task:
        url = reverse(f"comparisons:{route}", args=[pk, *args])
        due = comparison.awaited_by if comparison.awaited == code else None
        return Task(code, label, side, url, "done" if done else "later", due=due)

    def run(slot: str, label: str) -> Task:
        begun = document.run(slot) is not None
        made = task(slot, label, Side.PARTICIPANT, "run", slot, done=begun and slot not in lacking)
        made.begun, made.day = begun, way.made.get(slot)
        return made

    def shipment(code: str, label: str, side: Side, leg: str) -> Task:
        made = task(code, label, side, "ship", leg, done=leg in way.shipped)
        made.day = way.shipped.get(leg)
        return made

    described = "details" not in lacking
    tasks = [
        task("details", "Describe the instruments", Side.PARTICIPANT, "details", done=described)
    ]
    if comparison.protocol == "A":
        tasks.append(run("direct", f"Enter the {RUN_NAMES['direct'].lower()}"))
    else:
        tasks.append(run("first", "Enter the first comparison"))
        if journey.travels(comparison) and not comparison.rests_on_id:
            label, done = Awaited.CALIBRATION.label, "calibration" in way.made
            pilots = [
                task("calibration", label, Side.PILOT, "run", "calibration", done=done),
                shipment("return", "Send the transfer standard back", Side.PILOT, "second"),
            ]
            for each in () if user.is_staff else pilots:
                each.url = ""
            tasks += [shipment("shipping", Awaited.SHIPPING.label, Side.PARTICIPANT, "first")]
            tasks += pilots
        tasks.append(run("second", "Enter the second comparison"))
    label = "Confirm the data" if comparison.linking_id else "Submit to the pilot"
    confirmed = has_confirmed(comparison, user)
    return [*tasks, task("submit", label, Side.PARTICIPANT, "step", "submit", done=confirmed)]
