"""Results by institute and date. They are copies of stored results, or are known only as printed.

The copies let the KCDB's table find each institute's latest result by an index, without opening
any result's JSON.
"""

from django.db import models
from django.urls import reverse
from django.utils import dateformat

from comparisons.models import Comparison, Publication
from participants.models import Institute

STANDING = models.Q(superseded_by__isnull=True)


class Participation(models.Model):
    """One published comparison of one institute."""

    institute = models.ForeignKey(Institute, models.PROTECT, related_name="participations")
    date = models.DateField()
    """By `dates.date_of`; as printed, the first day of its month."""
    months = models.JSONField(default=list)
    """`matching.own_months` of a recomputed comparison, as ISO dates."""
    comparison = models.OneToOneField(
        Comparison, models.PROTECT, null=True, related_name="participation"
    )
    publication = models.ForeignKey(Publication, models.PROTECT, null=True, related_name="+")
    superseded_by = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", db_index=False
    )
    """A printed entry is kept, but no longer counts, once its comparison is published here.
    So is a published comparison that was withdrawn as the twin of another."""
    source = models.TextField(blank=True)
    synthetic = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["institute", "date", "id"], condition=STANDING, name="standing"),
            models.Index(fields=["date", "id"], condition=STANDING, name="standing_by_date"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["institute", "date"],
                condition=models.Q(comparison__isnull=True),
                name="one_printed_entry_a_month",
            )
        ]

    def __str__(self) -> str:
        return f"{self.institute} {self.date:%Y-%m}"

    def get_absolute_url(self) -> str:
        if self.comparison_id:
            return reverse("comparisons:detail", args=[self.comparison_id])
        return reverse("comparisons:printed_entry", args=[self.pk])

    @property
    def recomputed(self) -> bool:
        """Whether its readings are stored here, and not just its printed results."""
        return self.comparison_id is not None


class LegResult(models.Model):
    """The national standard against the reference. What was not printed is empty."""

    participation = models.ForeignKey(Participation, models.CASCADE, related_name="legs")
    number = models.PositiveSmallIntegerField(null=True)
    """1 or 2, and none for a comparison's only leg."""
    date = models.DateField()
    slope = models.FloatField(null=True)
    u_slope = models.FloatField(null=True)
    d_80 = models.FloatField(null=True)
    U_d_80 = models.FloatField(null=True)
    d_420 = models.FloatField(null=True)
    U_d_420 = models.FloatField(null=True)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        """The KCDB's label: `NPL (Jun-22)`, or `KRISS (2) (Sep-24)`."""
        participation, leg = self.participation, f" ({self.number})" if self.number else ""
        return f"{participation.institute}{leg} ({dateformat.format(participation.date, 'M-y')})"

    def degree_at(self, nominal: int) -> tuple[float | None, float | None]:
        """D and its expanded uncertainty, at 80 or 420 nmol/mol."""
        return getattr(self, f"d_{nominal}"), getattr(self, f"U_d_{nominal}")


class Check(models.Model):
    """The check standard (SRP28) against the reference, from a comparison or a printed entry."""

    comparison = models.OneToOneField(
        Comparison, models.CASCADE, null=True, related_name="stability_check"
    )
    printed = models.OneToOneField(
        Participation, models.CASCADE, null=True, related_name="stability_check"
    )
    date = models.DateField(db_index=True)
    month = models.DateField(db_index=True)
    """The one under which the comparison is printed, which need not be that of this run."""
    slope = models.FloatField()
    u_slope = models.FloatField()
    synthetic = models.BooleanField(default=False)
    readings = models.JSONField(default=list)
    """The check standard's means, by which a run that was entered twice is known."""
    repeated = models.BooleanField(default=False)
    """Whether another comparison stands for this run in the control chart."""

    def __str__(self) -> str:
        return f"Check of {self.date}"

    @property
    def recomputed(self) -> bool:
        """Whether its readings are stored here, and not just its printed slope."""
        return self.comparison_id is not None
