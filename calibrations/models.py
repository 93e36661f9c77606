"""A laboratory's customers, calibrations and certificates.

Customers' instruments are not in the register of `instruments`, which the organiser's staff see.
"""

from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

from calibrations.document.outcome import Outcome, load_outcome
from calibrations.document.readings import instrument_name
from calibrations.document.schema import Document
from calibrations.entries import CalibrationEntry, LaboratorySettings
from calibrations.printing.record import Content, Record
from instruments.models import Instrument
from instruments.series import schema
from participants.models import Institute, User
from records.encryption import EncryptedField
from records.models import BaseIssued, BaseResult, BaseRevision, Permanent, StoredFile

KIND = "calibration"
"""For `records.kinds.KINDS`, where `calibrations.kind` is registered."""
DCC_COPY = "dcc"


class Laboratory(models.Model):
    """How an institute issues certificates. It has no row until it changes something."""

    institute = models.OneToOneField(Institute, models.PROTECT, related_name="+")
    fields = models.JSONField(default=dict)
    logo = models.TextField(blank=True)
    """A PNG, in base 64."""
    key = EncryptedField(blank=True)
    key_summary = models.TextField(blank=True)
    """Whose key it is and until when, which can be shown without opening it."""

    def __str__(self) -> str:
        return str(self.institute)

    @property
    def settings(self) -> LaboratorySettings:
        return LaboratorySettings.model_validate(self.fields)


class Customer(models.Model):
    """One customer of one laboratory."""

    laboratory = models.ForeignKey(Institute, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    fields = models.JSONField()
    """As a document has a customer."""

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("calibrations:customer", args=[self.pk])


class Photometer(models.Model):
    """An instrument that the laboratory calibrates: a customer's, or one in its own register."""

    laboratory = models.ForeignKey(Institute, models.PROTECT, related_name="+")
    customer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="photometers")
    registered = models.OneToOneField(Instrument, models.PROTECT, null=True, related_name="+")
    fields = models.JSONField()
    """A `PhotometerEntry`."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return instrument_name(self.details, "Instrument")

    def get_absolute_url(self) -> str:
        return reverse("calibrations:instrument", args=[self.pk])

    @property
    def details(self) -> schema.Instrument:
        """From the register if it is one of the laboratory's standards, and else as entered."""
        if self.registered:
            return details_of(self.registered)
        names = ("manufacturer", "type", "serial", "absorption_coefficient")
        return schema.Instrument(**{name: self.fields.get(name) for name in names})

    @property
    def owner(self) -> str:
        """The name of its customer, or of the laboratory itself."""
        return str(self.customer or self.laboratory)


def details_of(instrument: Instrument) -> schema.Instrument:
    """A registered instrument as a document has it."""
    given: dict[str, Any] = {key: value for key, value in instrument.details.items() if value != ""}
    return schema.Instrument(**given)


class Calibration(models.Model):
    """One calibration of one instrument, from its first readings to its last amendment."""

    laboratory = models.ForeignKey(Institute, models.PROTECT, related_name="+")
    fields = models.JSONField()
    """A `CalibrationEntry`. The next three repeat what it says, for queries."""
    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    photometer = models.ForeignKey(Photometer, models.PROTECT, related_name="calibrations")
    date = models.DateField()
    reasons = models.JSONField(default=list)
    """For its findings. They are no inputs, so giving one does not outdate the result."""
    certificate = models.OneToOneField("Certificate", models.PROTECT, null=True, related_name="+")
    """The one that stands, also while an amendment is being prepared."""
    amendment = models.TextField(blank=True)
    """Why that certificate is being replaced."""
    discarded = models.BooleanField(default=False)

    class Meta:
        ordering = ["-date", "-pk"]

    def __str__(self) -> str:
        # Jobs and the server's log have this, so it names neither customer nor instrument.
        return f"calibration {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("calibrations:detail", args=[self.pk])

    @property
    def entry(self) -> CalibrationEntry:
        return CalibrationEntry.model_validate(self.fields)

    @property
    def is_open(self) -> bool:
        """Whether it can be changed: it is a draft, or is being amended."""
        return not self.certificate_id or bool(self.amendment)

    @property
    def state(self) -> str:
        if self.amendment:
            return "amending"
        return "issued" if self.certificate_id else "draft"


class SourceFile(Permanent):
    """A file that cycles were read from."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    choices = models.JSONField()

    def __str__(self) -> str:
        return self.file.name


class Result(BaseResult):
    """The analysis of one state of a calibration, by one version of the software."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="results")
    inputs = models.JSONField()
    """A `qmk1-calibration/1` document."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["calibration", "input_hash", "software"],
                name="one_calibration_result_an_input",
            )
        ]

    def __str__(self) -> str:
        return f"Result {self.pk}"

    @cached_property
    def document(self) -> Document:
        return Document.model_validate(self.inputs)

    @cached_property
    def analysis(self) -> Outcome:
        """The stored outcome, as the analysis's own classes."""
        return load_outcome(self.outcome)


class Certificate(BaseRevision):
    """Each revision of a calibration is a certificate, with a number of its own."""

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="certificates")
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    laboratory = models.ForeignKey(Institute, models.PROTECT, related_name="+")
    serial = models.PositiveIntegerField()
    """Counts the laboratory's certificates."""
    reference = models.CharField(max_length=200)
    """The number as it is printed."""
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    fields = models.JSONField()
    """The calibration's, to which an abandoned amendment goes back."""

    standard = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    photometer = models.ForeignKey(Photometer, models.PROTECT, related_name="certificates")
    date = models.DateField()
    due = models.DateField()
    passed = models.BooleanField(null=True)
    rests_on = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    """The standard's own certificate, which may be another laboratory's."""
    comparison = models.PositiveBigIntegerField(null=True)
    """Or the id of the standard's key comparison, and the revision that is cited."""
    comparison_revision = models.PositiveIntegerField(null=True)

    class Meta(BaseRevision.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["calibration", "number"], name="one_certificate_a_step"
            ),
            models.UniqueConstraint(
                fields=["laboratory", "serial"], name="one_certificate_a_serial"
            ),
            models.UniqueConstraint(
                fields=["laboratory", "reference"], name="one_certificate_a_number"
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("calibrations:detail", args=[self.calibration_id])

    @cached_property
    def record(self) -> Record:
        """All that this certificate prints."""
        content = Content.model_validate(self.content)
        return Record(self.result.document, self.result.analysis, content)

    @property
    def is_replaced(self) -> bool:
        """Whether an amended certificate has taken its place."""
        return hasattr(self, "replacement")


class IssuedFile(BaseIssued):
    """A certificate's PDF, or its XML."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="files")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["certificate", "copy"], name="one_certificate_file")
        ]


class Received(models.Model):
    """A certificate that a standard's owner got from the laboratory that calibrated it here."""

    standard = models.ForeignKey(Instrument, models.CASCADE, related_name="+")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="receipts")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["standard", "certificate"], name="one_receipt")
        ]

    def __str__(self) -> str:
        return str(self.certificate)


class Failure(models.Model):
    """The laboratory's word that a standard could not be trusted for a time."""

    standard = models.ForeignKey(Instrument, models.CASCADE, related_name="+")
    since = models.DateField()
    until = models.DateField(null=True)
    reason = models.TextField()

    class Meta:
        ordering = ["since", "pk"]

    def __str__(self) -> str:
        until = f"to {self.until}" if self.until else "on"
        return f"from {self.since} {until}: {self.reason}"


class Review(Permanent):
    """The laboratory has looked into a doubt about a certificate, and lets it stand."""

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="reviews")
    doubt = models.CharField(max_length=100)
    """Its key."""
    reason = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.reason
