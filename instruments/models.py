from django.db import models
from django.urls import reverse

from analysis.cross_section import describe
from instruments.budgets.schema import Budget
from participants.models import Institute
from records.changes import fingerprint
from records.folding import FoldedField


class Instrument(models.Model):
    """One instrument in the register, with its owner and its role."""

    class Role(models.TextChoices):
        NATIONAL = "national", "National standard"
        TRANSFER = "transfer", "Transfer standard"
        REFERENCE = "reference", "Reference standard"
        CHECK = "check", "Check standard"

    PILOT_ROLES = (Role.REFERENCE, Role.CHECK)
    SCALE = ("absorption_coefficient", "uv_photometer")
    """The fields that say what its readings rest on."""

    owner = models.ForeignKey(Institute, models.PROTECT, related_name="instruments")
    role = models.CharField(max_length=20, choices=Role)
    manufacturer = models.CharField(max_length=200, blank=True)
    type = models.CharField(max_length=200, blank=True)
    serial = models.CharField(max_length=200, blank=True)
    absorption_coefficient = models.FloatField(null=True, blank=True)
    """In 1/(atm cm)."""
    uv_photometer = models.BooleanField(default=True)
    search_key = FoldedField(of=["manufacturer", "type", "serial"])

    class Meta:
        ordering = ["owner__acronym", "role", "serial", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["owner", "role", "manufacturer", "type", "serial"],
                name="one_entry_an_instrument",
            )
        ]

    def __str__(self) -> str:
        # An SRP's serial number already names its type: SRP27.
        if self.serial and self.type.casefold() in self.serial.casefold():
            return self.serial
        return f"{self.type} {self.serial}".strip() or self.get_role_display()

    def get_absolute_url(self) -> str:
        return reverse("instruments:detail", args=[self.pk])

    @property
    def details(self) -> dict[str, object]:
        """What its owner can edit."""
        names = ("manufacturer", "type", "serial", "absorption_coefficient", "uv_photometer")
        return {name: getattr(self, name) for name in names}

    @property
    def fingerprint(self) -> str:
        """Of its details, by which a late save is noticed."""
        return fingerprint(self.details)

    @property
    def scale(self) -> str:
        """Its absorption coefficient in words. Empty if none is on record."""
        return describe(self.absorption_coefficient) if self.absorption_coefficient else ""


class Modification(models.Model):
    """A change to an instrument that may affect its readings."""

    instrument = models.ForeignKey(Instrument, models.CASCADE, related_name="modifications")
    date = models.CharField(max_length=10)
    """A year, a month or a day: often only the year is known."""
    description = models.TextField()

    class Meta:
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"{self.date}: {self.description}"


class BudgetVersion(models.Model):
    """One numbered version of an instrument's uncertainty budget."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="budgets")
    number = models.PositiveIntegerField()
    document = models.JSONField()
    frozen = models.BooleanField(default=False)
    """Set once a submitted run uses it, and never cleared."""

    class Meta:
        ordering = ["instrument_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["instrument", "number"], name="one_version_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.instrument}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("instruments:budget", args=[self.pk])

    @property
    def budget(self) -> Budget:
        return Budget.model_validate(self.document)

    @property
    def fingerprint(self) -> str:
        """Of its content, by which a late save is noticed."""
        return fingerprint(self.budget.model_dump())
