"""The link at which someone chooses a password. It is signed, and so is stored nowhere."""

from django.conf import settings
from django.core.signing import BadSignature, TimestampSigner
from django.urls import reverse

from participants.models import User


def password_link(user: User) -> str:
    """The full address, as it is mailed or printed."""
    # In hexadecimal, since mail programs leave a final "-" or "_" out of a link.
    key = _signer(user).sign(str(user.pk)).encode().hex()
    return f"{settings.SITE_URL}{reverse('participants:set_password')}?key={key}"


def holder_of(key: str) -> User | None:
    """Whose key it is, unless it is used, too old or forged."""
    try:
        signed = bytes.fromhex(key).decode("ascii")
        user = User.objects.get(pk=int(signed.partition(":")[0]), is_active=True)
        lasts = settings.INVITATION_LASTS_S if user.is_invited else settings.PASSWORD_RESET_TIMEOUT
        _signer(user).unsign(signed, max_age=lasts)
    except (ValueError, User.DoesNotExist, BadSignature):
        return None
    return user


def _signer(user: User) -> TimestampSigner:
    # With these in the salt, a key dies when it is used, or when its owner logs in without it.
    return TimestampSigner(salt=f"password link {user.email} {user.password} {user.last_login}")
