from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from records.encryption import EncryptedField
from records.folding import FoldedField


class Institute(models.Model):
    """A laboratory that takes part, or the organiser."""

    acronym = models.CharField(max_length=200)
    name = models.CharField(max_length=200, blank=True)
    country = models.CharField(max_length=200, blank=True, help_text="ISO code, such as GB.")
    address = models.TextField(blank=True)
    in_mra = models.BooleanField(
        "signatory of the CIPM MRA, or designated institute",
        default=True,
        help_text="Only these appear in the KCDB's table.",
    )
    is_pilot = models.BooleanField(default=False)
    key = FoldedField(of=["acronym"])
    twin = models.PositiveBigIntegerField(default=0, editable=False)
    """Not 0 for an institute that an earlier version let in under another's key. It is kept."""
    name_key = FoldedField(of=["name"])

    class Meta:
        ordering = ["acronym"]
        constraints = [
            models.UniqueConstraint(fields=["key", "twin"], name="one_institute_a_key"),
            models.UniqueConstraint(
                fields=["is_pilot"], condition=models.Q(is_pilot=True), name="one_pilot"
            ),
        ]

    def __str__(self) -> str:
        return self.acronym


class FormerAcronym(models.Model):
    """A name that older documents and tables give an institute. It still finds the institute."""

    institute = models.ForeignKey(Institute, models.CASCADE, related_name="former_acronyms")
    acronym = models.CharField(max_length=200)
    key = FoldedField(of=["acronym"], unique=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.acronym


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=self.normalize_email(email), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(email, password, role=User.Role.STAFF, **fields)


class User(AbstractBaseUser):
    """One person's account. The e-mail address is its name."""

    class Role(models.TextChoices):
        PARTICIPANT = "participant"
        STAFF = "staff", "Pilot staff"
        REVIEWER = "reviewer"

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=200, blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.PARTICIPANT)
    institute = models.ForeignKey(
        Institute, models.PROTECT, null=True, blank=True, related_name="members"
    )
    is_active = models.BooleanField(default=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["email"]
        constraints = [
            models.UniqueConstraint(Lower("email"), name="one_account_an_address"),
            models.CheckConstraint(
                condition=~models.Q(role="participant") | models.Q(institute__isnull=False),
                name="participants_have_an_institute",
                violation_error_message="A participant needs an institute.",
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.email

    @property
    def is_staff(self) -> bool:
        """Whether the account is one of the pilot's staff."""
        return self.role == User.Role.STAFF

    @property
    def only_reviews(self) -> bool:
        """Belongs to no institute, and sees only the drafts that it is named for."""
        return self.role == User.Role.REVIEWER

    @property
    def is_invited(self) -> bool:
        """Has an account, but has not yet chosen a password."""
        return not self.has_usable_password()

    @property
    def has_second_factor(self) -> bool:
        return hasattr(self, "second_factor")


class SecondFactor(models.Model):
    """The seed shared with a user's authenticator app (TOTP, RFC 6238)."""

    user = models.OneToOneField(User, models.CASCADE, related_name="second_factor")
    seed = EncryptedField()
    last_step = models.BigIntegerField()
    """The 30 s step of the latest code accepted, so that no code is accepted twice."""
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Second factor of {self.user}"


class RecoveryCode(models.Model):
    """Stands in for the authenticator app, once."""

    factor = models.ForeignKey(SecondFactor, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"Recovery code {self.pk}"


class ApiToken(models.Model):
    """Lets a program act as its user. Only the token's SHA-256 is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)
    """The token's last characters, by which its owner can tell it from the others."""
    read_only = models.BooleanField()
    created = models.DateTimeField(default=timezone.now)
    expires = models.DateTimeField()
    last_used = models.DateField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.name} (…{self.ending})"

    @property
    def expired(self) -> bool:
        return self.expires <= timezone.now()


class Tally(models.Model):
    """How often something limited was tried. In the database, so that all servers share it."""

    name = models.CharField(max_length=64, primary_key=True)
    tries = models.IntegerField()
    ends = models.BigIntegerField()
    """When the count starts again, in Unix time."""

    def __str__(self) -> str:
        return f"{self.tries} tries"
