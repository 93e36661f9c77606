"""What each standard rests on, and which certificates are in doubt because of their standard."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Q, QuerySet

from calibrations.access import laboratory_of
from calibrations.document.readings import months_after
from calibrations.document.rules import lies_between
from calibrations.document.schema import MOST_LINKS
from calibrations.models import Certificate, Failure, Review
from instruments.models import Instrument, Modification
from instruments.standing import KeyResult, key_results
from participants.models import Institute
from records.changes import fingerprint

Basis = KeyResult | Certificate
"""A result for a standard: its key comparison, or the certificate of its own calibration."""


@dataclass(frozen=True)
class Doubt:
    """Something that is known against a certificate's standard."""

    key: str
    """Stays the same for as long as the cause does."""
    text: str


def day_of(basis: Basis) -> date:
    """The day of a key comparison, or of a calibration."""
    return basis.day if isinstance(basis, KeyResult) else basis.date


def name_of(basis: Basis) -> str:
    """Like "key comparison of 2022-06-14", to follow "its"."""
    if isinstance(basis, KeyResult):
        return f"key comparison of {basis.day}"
    return f"calibration of {basis.date} (certificate {basis})"


def has_failed(basis: Basis) -> bool:
    """Whether the standard disagreed with the reference, or was outside its limits."""
    return not basis.agrees if isinstance(basis, KeyResult) else basis.passed is False


def standing_certificates(laboratory: Institute) -> QuerySet[Certificate]:
    """Those that no amendment has replaced, the latest calibration first."""
    certificates = Certificate.objects.filter(laboratory=laboratory, replacement=None)
    return certificates.order_by("-date", "-calibration_id")


class Chains:
    """One laboratory's chains as they stand now. It remembers what it reads: do not keep it."""

    def __init__(self, laboratory: Institute) -> None:
        self.laboratory = laboratory
        self._results: dict[int, list[Basis]] = {}
        self._doubts: dict[int, list[Doubt]] = {}
        self._modifications: dict[int, list[Modification]] = {}

    def results(self, standard: Instrument) -> list[Basis]:
        """The latest first. Of two on one day, a key comparison comes first."""
        if standard.pk not in self._results:
            found: list[Basis] = [*key_results(standard), *self._certificates(standard)]
            self._results[standard.pk] = sorted(found, key=day_of, reverse=True)
        return self._results[standard.pk]

    def _certificates(self, standard: Instrument) -> list[Certificate]:
        """Of each calibration, the last revision that this laboratory has."""
        own = Q(photometer__registered=standard, replacement=None)
        rows = Certificate.objects.filter(own | Q(receipts__standard=standard))
        last = {each.calibration_id: each for each in rows.order_by("number")}
        return [last[calibration] for calibration in sorted(last, reverse=True)]

    def basis(
        self, standard: Instrument, day: date, calibration: int | None = None
    ) -> Basis | None:
        """What the standard rested on that day, for the calibration with this id."""
        for result in self.results(standard):
            if day_of(result) > day or standard.role == Instrument.Role.REFERENCE:
                continue
            if isinstance(result, KeyResult) or not _circular(result, standard, calibration):
                return result
        return None

    def due(self, basis: Basis) -> date:
        """The last day on which the result holds. For a key comparison, the laboratory sets it."""
        if isinstance(basis, Certificate):
            return basis.due
        return months_after(basis.day, laboratory_of(self.laboratory).settings.comparison_months)

    def in_words(self, basis: Basis) -> str:
        """The result's name, and until when it holds or that it was failed."""
        if has_failed(basis):
            return f"{name_of(basis)}, which it failed"
        return f"{name_of(basis)}, which holds until {self.due(basis)}"

    def modifications(self, standard: Instrument, basis: Basis | None) -> list[Modification]:
        """Those in the register, but for any that its key comparison already knew of.

        A date like 2022-06 does not say which came first, but the comparison's report does.
        """
        if standard.pk not in self._modifications:
            self._modifications[standard.pk] = list(standard.modifications.all())
        known = set()
        if isinstance(basis, KeyResult):
            known = {each for each in basis.modifications if each[0] <= basis.day.isoformat()}
        listed = self._modifications[standard.pk]
        return [each for each in listed if (each.date, each.description) not in known]

    def doubts_on(self, standard: Instrument, day: date, basis: Basis | None) -> list[Doubt]:
        """What is known now against a calibration that used the standard on that day."""
        doubts = [*self._declared(standard, day), *self._failed_next(standard, day, basis)]
        if isinstance(basis, Certificate):
            if basis.is_replaced:
                text = f"The standard's certificate {basis} has been replaced by an amendment."
                doubts.append(Doubt(f"replaced:{basis.pk}", text))
            # What another laboratory knows of its own standards stays with it, until it amends.
            elif basis.laboratory_id == self.laboratory.pk and self.doubts(basis):
                causes = fingerprint([each.key for each in self.doubts(basis)])[:16]
                text = f"The standard's own certificate, {basis}, is in doubt."
                doubts.append(Doubt(f"above:{causes}", text))
        return doubts

    def doubts(self, certificate: Certificate) -> list[Doubt]:
        """Those that nobody has looked into."""
        if certificate.pk not in self._doubts:
            found = self.doubts_on(certificate.standard, certificate.date, certificate.rests_on)
            found += [*self._corrected(certificate), *self._modified(certificate)]
            self._doubts[certificate.pk] = [
                doubt for doubt in found if (certificate.pk, doubt.key) not in self._reviewed
            ]
        return self._doubts[certificate.pk]

    @cached_property
    def certificates(self) -> list[Certificate]:
        """The standing ones, without their large columns."""
        rows = standing_certificates(self.laboratory).select_related(
            "standard", "photometer__customer", "photometer__registered", "rests_on__replacement"
        )
        large = [
            f"{row}{column}"
            for row in ("", "rests_on__", "rests_on__replacement__")
            for column in ("content", "fields")
        ]
        return list(rows.defer(*large))

    def in_doubt(self) -> list[tuple[Certificate, list[Doubt]]]:
        """The certificates that have doubts, each with them."""
        return [(each, self.doubts(each)) for each in self.certificates if self.doubts(each)]

    def resting_on(self, standard: Instrument) -> list[Certificate]:
        """Issued with this standard, or with another that was calibrated against it."""
        return [
            certificate
            for certificate in self.certificates
            if any(each.standard_id == standard.pk for each in _upwards(certificate))
        ]

    @cached_property
    def _reviewed(self) -> set[tuple[int, str]]:
        reviews = Review.objects.filter(certificate__laboratory=self.laboratory)
        return set(reviews.values_list("certificate_id", "doubt"))

    @cached_property
    def _failures(self) -> list[Failure]:
        return list(Failure.objects.filter(standard__owner=self.laboratory))

    def _declared(self, standard: Instrument, day: date) -> Iterator[Doubt]:
        for failure in self._failures:
            if failure.standard_id == standard.pk and failure.since <= day <= (
                failure.until or day
            ):
                yield Doubt(f"failure:{failure.pk}", f"The standard is declared faulty {failure}")

    def _failed_next(self, standard: Instrument, day: date, basis: Basis | None) -> Iterator[Doubt]:
        """A standard that is found wrong may have been so ever since its last good result."""
        cited = basis.calibration_id if isinstance(basis, Certificate) else None
        for result in reversed(self.results(standard)):
            if isinstance(result, KeyResult):
                if result.day <= day:
                    continue
                key, failed = f"disagreed:{result.comparison}", not result.agrees
                verb = "did not agree with the reference"
            else:
                if result.date < day or result.calibration_id == cited:
                    continue
                key = f"failed:{result.calibration_id}"
                failed = result.result.analysis.arrived.out_of_limits
                verb = "was found outside its limits"
            if failed:
                yield Doubt(key, f"The standard {verb} in its next {name_of(result)}.")
            # A good result of the same day may have come first, and so vouches for nothing later.
            if failed or day_of(result) > day:
                return

    def _modified(self, certificate: Certificate) -> Iterator[Doubt]:
        """A modification that came into the register too late to be a finding."""
        basis = certificate.rests_on or self._compared(certificate)
        for day in sorted({each.date for each in self.modifications(certificate.standard, basis)}):
            if basis and (lies := lies_between(day, day_of(basis), certificate.date)):
                known = certificate.result.document.instruments.standard.modifications or ()
                if all(each.date != day for each in known):
                    yield Doubt(
                        f"modified:{day}",
                        f"The register now has a modification of the standard dated {day}, which "
                        f"{lies} between its {name_of(basis)} and this calibration.",
                    )

    def _compared(self, certificate: Certificate) -> KeyResult | None:
        """The key comparison that it cites, in the revision that now stands."""
        results = (r for r in self.results(certificate.standard) if isinstance(r, KeyResult))
        return next((r for r in results if r.comparison == certificate.comparison), None)

    def _corrected(self, certificate: Certificate) -> Iterator[Doubt]:
        if not certificate.comparison:
            return
        now = self._compared(certificate)
        if now is None:
            text = "The standard's key comparison result, which it cites, no longer stands."
            yield Doubt(f"withdrawn:{certificate.comparison}", text)
        elif now.revision != certificate.comparison_revision:
            yield Doubt(
                f"corrected:{now.comparison}:{now.revision}",
                f"The standard's {name_of(now)} has been corrected: it cites revision "
                f"{certificate.comparison_revision}, and revision {now.revision} stands.",
            )


def _upwards(certificate: Certificate | None) -> Iterator[Certificate]:
    """It, and those above it. Each was issued before the one below, so the chain ends."""
    while certificate:
        yield certificate
        certificate = certificate.rests_on


def _circular(certificate: Certificate, standard: Instrument, calibration: int | None) -> bool:
    """A standard cannot rest on a check against its own offspring, nor a calibration on itself."""
    above = list(_upwards(certificate))
    return len(above) >= MOST_LINKS - 1 or any(
        each.standard_id == standard.pk or each.calibration_id == calibration for each in above
    )
