"""A comparison's rows. `storage` turns them into a `qmk1-comparison/1` document and back."""

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from analysis.outcome import Outcome
from comparisons.document.evaluation import load_outcome
from comparisons.document.schema import Document
from instruments.models import BudgetVersion, Instrument
from jobs.models import Job
from participants.models import Institute, User
from records.models import BaseIssued, BaseResult, BaseRevision, Permanent, StoredFile

KIND = "comparison"
"""For `records.kinds.KINDS`, where `comparisons.kind` is registered."""
COMMENT = "comment"


class Stage(models.TextChoices):
    """Where a comparison stands. `stages.STEPS` says how it moves on."""

    PLANNED = "planned", "Planned"
    ENTRY = "entry", "Data entry"
    SUBMITTED = "submitted", "Submitted"
    DRAFT_A = "draft_a", "Draft A"
    DRAFT_B = "draft_b", "Draft B"
    FINAL = "final", "Final"
    WITHDRAWN = "withdrawn", "Withdrawn"


class Side(models.TextChoices):
    """Whose a value is, or whose turn it is."""

    PARTICIPANT = "participant", "Participant"
    PILOT = "pilot", "Pilot"


class Awaited(models.TextChoices):
    """Where protocol B's transfer standard is on its way, by what must happen to it next."""

    SHIPPING = "shipping", "Ship the transfer standard"
    CALIBRATION = "calibration", "Calibrate the transfer standard"
    SECOND = "second", "Make the second comparison"


class Comparison(models.Model):
    """One institute's comparison with the reference, from its plan to its final report."""

    institute = models.ForeignKey(Institute, models.PROTECT, related_name="comparisons")
    linking = models.ForeignKey(
        Institute, models.PROTECT, null=True, related_name="linked_comparisons"
    )
    """The laboratory that owns the transfer standard, in a linked comparison."""
    rests_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="dependants")
    """The source of the calibration, of which this comparison holds a copy that nobody edits."""
    link_outdated = models.BooleanField(default=False)
    """Whether staff have yet to decide on a final report whose source was corrected."""
    confirmation = models.JSONField(default=dict)
    """The first of two laboratories to confirm the data. `parties.confirmed_by` reads it."""
    protocol = models.CharField(max_length=1, choices=[("A", "A"), ("B", "B")])
    header = models.JSONField(default=dict)
    """The parts of the document that have no rows: the participant, the weighting and so on."""
    edition = models.PositiveIntegerField(default=0)
    """Counts the saves, so that a reader can tell whether one came between its queries."""
    date = models.DateField(null=True)
    """The day on which the run against the reference began, or with a link, the comparison's."""
    planned_for = models.DateField(null=True, blank=True)
    planned_until = models.DateField(null=True, blank=True)
    """The last of the agreed days, if there are several."""
    shipped = models.JSONField(default=dict)
    """By leg, a shipping day that was recorded before the leg's run was begun."""
    awaited = models.CharField(max_length=12, choices=Awaited, blank=True, default="")
    awaited_by = models.DateField(null=True, db_index=True)
    """These two follow from the runs, and `journey` keeps them for the dashboard."""
    created = models.DateTimeField(default=timezone.now)

    stage = models.CharField(max_length=10, choices=Stage, default=Stage.ENTRY)
    turn = models.CharField(max_length=12, choices=Side, default=Side.PARTICIPANT, blank=True)
    turn_since = models.DateTimeField(default=timezone.now)
    prose = models.JSONField(default=dict)
    correction = models.TextField(blank=True)
    """Why a published report is being replaced."""
    before_correction = models.JSONField(default=dict)
    """What cancelling the correction brings back, beyond what the published revision holds."""
    earlier_participations = models.PositiveSmallIntegerField(null=True)
    """How often the institute took part before, as staff state it. The record may lack some."""
    open_findings = models.PositiveIntegerField(default=0)

    input_hash = models.CharField(max_length=64, blank=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    """The analysis of the present inputs, once they are complete."""
    result = models.ForeignKey("Result", models.PROTECT, null=True, related_name="+")
    """The latest result. It is out of date unless its hash is `input_hash`."""
    publication = models.ForeignKey("Publication", models.PROTECT, null=True, related_name="+")
    """The final report that stands, also while a correction is being prepared."""

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["stage", "planned_for"]),
            models.Index(fields=["turn", "turn_since"]),
            models.Index(fields=["institute", "date"]),
            models.Index(fields=["turn", "stage", "turn_since"]),
            models.Index(
                fields=["turn", "turn_since"],
                condition=models.Q(open_findings__gt=0),
                name="with_open_findings",
            ),
            models.Index(
                fields=["id"], condition=models.Q(link_outdated=True), name="outdated_links"
            ),
        ]

    def __str__(self) -> str:
        day = self.date or self.planned_for or self.created
        return f"{self.institute} {day.year}"

    def get_absolute_url(self) -> str:
        return reverse("comparisons:detail", args=[self.pk])

    def pass_turn(self, side: Side) -> None:
        """Within a stage. The wait starts again only if the side is another."""
        if self.turn != side:
            self.turn, self.turn_since = side, timezone.now()

    @property
    def laboratories(self) -> list[Institute]:
        """The participant, and the linking laboratory if there is one."""
        return [self.institute, self.linking] if self.linking else [self.institute]

    @property
    def transfer_owner(self) -> Institute:
        """The linking laboratory if there is one, and otherwise the participant."""
        return self.linking or self.institute

    @property
    def current_result(self) -> "Result | None":
        """The result of the present data. One of earlier data is never given."""
        result = self.result
        return result if result and result.input_hash == self.input_hash else None

    @property
    def latest_revision(self) -> "Revision | None":
        """The newest one that counts."""
        return self.revisions.filter(abandonment=None).first()

    @property
    def released(self) -> bool:
        """Whether the participant may see the results and the reference's readings."""
        return self.stage in (Stage.DRAFT_A, Stage.DRAFT_B, Stage.FINAL)

    @property
    def closed(self) -> bool:
        """Whether the reasons for findings and the report's text can no longer change."""
        return self.stage in (Stage.FINAL, Stage.WITHDRAWN)


class DateRequest(models.Model):
    """A laboratory's registration (form R4): when it would like to be compared. Its latest one."""

    comparison = models.OneToOneField(Comparison, models.CASCADE, related_name="date_request")
    earliest = models.DateField()
    latest = models.DateField()
    note = models.TextField(blank=True)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_on = models.DateField()
    answered = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return f"Request of {self.asked_on}"


class Standard(models.Model):
    """An instrument in a comparison, as it was then."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="standards")
    role = models.CharField(max_length=20, choices=Instrument.Role)
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="uses")
    details = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["comparison", "role"], name="one_standard_a_role")
        ]

    def __str__(self) -> str:
        return self.get_role_display()


class Run(models.Model):
    """One run. Its readings are in its series."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="runs")
    slot = models.CharField(max_length=12)
    """The run's kind, or "annex"."""
    position = models.PositiveSmallIntegerField()
    details = models.JSONField()
    """The nominal values, the place, the times and the conditions."""
    day = models.CharField(max_length=10, blank=True, db_index=True)
    """The date in `began`, or "". It has a column so that twins are found by an index."""

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["comparison", "slot"], name="one_run_a_slot")
        ]

    def __str__(self) -> str:
        return self.slot


class Series(models.Model):
    """One instrument in one run."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="series")
    role = models.CharField(max_length=20, choices=Instrument.Role)
    budget = models.ForeignKey(BudgetVersion, models.PROTECT, null=True, related_name="series")
    columns = models.CharField(max_length=3)
    """Which of x, s and u were given."""
    details = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "role"], name="one_series_a_role")]

    def __str__(self) -> str:
        return self.get_role_display()


class Point(models.Model):
    """One instrument's reading at one point. An empty cell is null."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="points")
    number = models.PositiveSmallIntegerField()
    x = models.FloatField(null=True)
    s = models.FloatField(null=True)
    u = models.FloatField(null=True)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"Point {self.number}"


class Attachment(Permanent):
    """The file that readings were taken from."""

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="attachments")
    slot = models.CharField(max_length=12, blank=True)
    """Empty for a file that holds the whole comparison."""
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    side = models.CharField(max_length=12, choices=Side)
    """A file of the pilot's may hold the reference's readings, and is as secret as they are."""
    details = models.JSONField(default=dict)
    """How the file was read."""
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.file.name


class Result(BaseResult):
    """The analysis of one state of a comparison's data, by one version of the software."""

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="results")
    document = models.JSONField()
    """The inputs that were analysed, without the contact."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["comparison", "input_hash", "software"], name="one_result_an_input"
            )
        ]

    def __str__(self) -> str:
        return f"Result {self.pk} of comparison {self.comparison_id}"

    @cached_property
    def inputs(self) -> Document:
        """The document that was analysed."""
        return Document.model_validate(self.document)

    @cached_property
    def analysis(self) -> Outcome:
        """The stored outcome, as the analysis's own classes."""
        return load_outcome(self.outcome)


class FindingReason(models.Model):
    """Why a finding is accepted. It lapses when the finding's wording, and so its data, change."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="reasons")
    code = models.CharField(max_length=40)
    message = models.TextField()
    reason = models.TextField()

    def __str__(self) -> str:
        return self.reason


class Message(Permanent):
    """A comment, or a step from one stage to another. Every party reads all of them."""

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="messages")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    code = models.CharField(max_length=40, default=COMMENT)
    """The name of the step, or `COMMENT`. `event` is only its label."""
    event = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    readers = models.PositiveIntegerField(null=True)
    """How many accounts it was e-mailed to. Release 01117b9 did not count them."""

    def __str__(self) -> str:
        return self.event


class Return(Permanent):
    """The data as they were sent back, so that the reviewer can see what has changed since."""

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="returns")
    document = models.JSONField()

    def __str__(self) -> str:
        return f"Return of comparison {self.comparison_id}"


class Revision(BaseRevision):
    """A numbered state of the report: one result, and one `printing.content.Content`."""

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="revisions")
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")

    class Meta(BaseRevision.Meta):
        constraints = [
            models.UniqueConstraint(fields=["comparison", "number"], name="one_revision_a_number")
        ]


class Abandonment(Permanent):
    """A draft of a correction that was cancelled. It keeps its number, and no longer counts."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="abandonment")

    def __str__(self) -> str:
        return f"Abandonment of revision {self.revision.number}"


class Agreement(Permanent):
    """The committee's agreement that values change after the results of `revision` were known."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="agreements")
    changes = models.JSONField()
    """Each with its place, its old and its new value. The agreement covers exactly these."""
    reason = models.TextField()
    agreed_on = models.DateField()
    reference = models.CharField(max_length=200)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Agreement of {self.agreed_on}"


class Acceptance(Permanent):
    """The participant's acceptance of one revision of Draft A."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="acceptance")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Acceptance by {self.by}"


class LinkingAcceptance(Permanent):
    """The linking laboratory's, which a linked comparison needs beside the participant's."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="linking_acceptance")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Acceptance by {self.by}"


class Review(models.Model):
    """One person's task of reviewing one revision as Draft B. It opens nothing else to them."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="reviews")
    reviewer = models.ForeignKey(User, models.PROTECT, related_name="reviews")
    due = models.DateField()
    removed = models.BooleanField(default=False)
    """Staff have taken the task back. The row stays for its comments."""

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "reviewer"], name="one_review_a_reviewer")
        ]

    def __str__(self) -> str:
        return f"Review by {self.reviewer}"

    def get_absolute_url(self) -> str:
        revision = self.revision
        return reverse("comparisons:draft_b", args=[revision.comparison_id, revision.number])

    @property
    def approved(self) -> bool:
        return hasattr(self, "approval")


class ReviewComment(Permanent):
    """Between one reviewer and the pilot. No laboratory reads it, nor another reviewer."""

    review = models.ForeignKey(Review, models.PROTECT, related_name="comments")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Comment by {self.by}"


class ReviewApproval(Permanent):
    """A reviewer's approval of the one revision that they were named for."""

    review = models.OneToOneField(Review, models.PROTECT, related_name="approval")

    def __str__(self) -> str:
        return f"Approval by {self.review.reviewer}"


class Publication(Permanent):
    """A revision that became final."""

    revision = models.OneToOneField(Revision, models.PROTECT, related_name="publication")
    approved_on = models.DateField()
    reference = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"Final report, revision {self.revision.number}"

    def get_absolute_url(self) -> str:
        revision = self.revision
        return reverse("comparisons:revision", args=[revision.comparison_id, revision.number])


class IssuedReport(BaseIssued):
    """The PDF of a publication, made once."""

    publication = models.OneToOneField(Publication, models.PROTECT, related_name="report")
