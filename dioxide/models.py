from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from pydantic import TypeAdapter

from dioxide.characterisation.document import Characterised
from dioxide.document.content import Content
from dioxide.document.outcome import Outcome
from dioxide.document.schema import Document
from participants.models import Institute
from records.models import BaseIssued, BaseResult, BaseRevision, Permanent, StoredFile

KIND = "dioxide"
"""For `records.kinds.KINDS`, where `dioxide.kind` is registered."""
OUTCOME = TypeAdapter(Outcome)
CHARACTERISATION = "characterisation"
"""Likewise, for the analyser's characterisations."""
CHARACTERISED = TypeAdapter(Characterised)


class Campaign(models.Model):
    """One calibration of the analyser, and the cylinders that were measured with it."""

    fields = models.JSONField()
    """Its document, but for the cylinders."""
    release = models.OneToOneField("Release", models.PROTECT, null=True, related_name="+")
    """The release in force. While there is one, nothing can be changed."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.fields["title"])

    def get_absolute_url(self) -> str:
        return reverse("dioxide:detail", args=[self.pk])


class Cylinder(models.Model):
    """A row of its own, so that it stays with its owner when an acronym changes."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="cylinders")
    owner = models.ForeignKey(Institute, models.PROTECT, related_name="+")
    fields = models.JSONField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.fields["name"])


class Log(models.Model):
    """One of a campaign's logs: the file as it was uploaded, and how it is read."""

    campaign = models.ForeignKey(Campaign, models.CASCADE, related_name="logs")
    kind = models.CharField(max_length=10)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    column = models.CharField(max_length=200, blank=True)
    decimal = models.CharField(max_length=1, blank=True)
    choices = models.JSONField(default=dict)
    """What was said in its preview: a `LogChoices`."""
    notes = models.JSONField(default=list)
    """What the reader assumed."""
    reader = models.PositiveSmallIntegerField(default=1)
    """Whose rules it is read by: 1 for the first release's, otherwise `files.logs.READER`."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["campaign", "kind"], name="one_log_a_kind")]

    def __str__(self) -> str:
        return self.kind


class Result(BaseResult):
    """The analysis of one state of a campaign, by one version of the software."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="results")
    inputs = models.JSONField()
    """The document, each log's name and SHA-256, and the characterisation that is cited."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["campaign", "input_hash", "software"], name="one_dioxide_result_an_input"
            )
        ]

    def __str__(self) -> str:
        return f"Result {self.pk} of NO₂ campaign {self.campaign_id}"

    @cached_property
    def document(self) -> Document:
        return Document.model_validate(self.inputs["document"])

    @cached_property
    def analysis(self) -> Outcome:
        """The stored outcome, as the analysis's own classes."""
        return OUTCOME.validate_python(self.outcome)


class Release(BaseRevision):
    """A numbered revision of the report. Each one is final, until the campaign is reopened."""

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="releases")
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    owners = models.JSONField()
    """The id of each cylinder's owner, in the result's order."""

    class Meta(BaseRevision.Meta):
        constraints = [
            models.UniqueConstraint(fields=["campaign", "number"], name="one_release_a_number")
        ]

    @cached_property
    def printed(self) -> Content:
        """The names and the reason that were frozen with this release."""
        return Content.model_validate(self.content)


class IssuedReport(BaseIssued):
    """A release's PDF: the whole of it, or the copy of the owner whose id `copy` holds."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="reports")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["release", "copy"], name="one_dioxide_report_a_copy")
        ]


class Evidence(Permanent):
    """A spectrum, a reference or a characterisation's log, which documents name by its SHA-256."""

    sha256 = models.CharField(max_length=64, unique=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.sha256


class Characterisation(models.Model):
    """An analyser's linearity and noise, which any number of campaigns cite."""

    fields = models.JSONField()
    """Its document."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.fields["title"])

    def get_absolute_url(self) -> str:
        return reverse("dioxide:characterisation", args=[self.pk])


class CharacterisationResult(BaseResult):
    """The analysis of one state of a characterisation."""

    characterisation = models.ForeignKey(Characterisation, models.PROTECT, related_name="results")
    inputs = models.JSONField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["characterisation", "input_hash", "software"],
                name="one_characterisation_result_an_input",
            )
        ]

    def __str__(self) -> str:
        return f"Result {self.pk} of characterisation {self.characterisation_id}"

    @cached_property
    def analysis(self) -> Characterised:
        return CHARACTERISED.validate_python(self.outcome)
