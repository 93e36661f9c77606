"""A laboratory's settings, logo and key. Each change is in the laboratory's own audit trail."""

import base64
import hashlib
import io
from collections.abc import Callable
from copy import deepcopy

from django.db import transaction

from calibrations import actions
from calibrations.access import institute_of, laboratory_of
from calibrations.document.places import name_place
from calibrations.document.validation import limit_faults, refuse
from calibrations.entries import LaboratorySettings
from calibrations.models import Laboratory
from instruments.series.faults import within
from participants.models import Institute, User
from reading.problems import InvalidInput, Problem
from reading.schema import parse
from records import audit
from records.changes import Change, Conflict, changes, fingerprint
from records.kinds import Data
from records.seals import Key, load_key

Edit = Callable[[Data], None]
"""Changes stored values in place."""

LOGO_SIZE = (900, 330)
"""Enough for 400 dots an inch on the certificate."""
MOST_LOGO_PIXELS = 25_000_000


def replacing(new: object) -> Edit:
    """The edit of a PUT."""
    if not isinstance(new, dict):
        raise InvalidInput(Problem("The document", "must be an object with named keys"))

    def replace(data: Data) -> None:
        data.clear()
        data.update(new)

    return replace


def edited(stored: Data, edit: Edit) -> Data:
    """A changed copy. `stored` stays as it is."""
    edit(data := deepcopy(stored))
    return data


def differences(stored: Data, wanted: Data, seen: str | None) -> list[Change]:
    """Raises `Conflict` for a change to values that no longer have the fingerprint `seen`."""
    found = changes(stored, wanted, name_place)
    if found and seen not in (None, fingerprint(stored)):
        raise Conflict(found)
    return found


def locked_laboratory(user: User) -> Laboratory:
    """Its other writers wait until the transaction ends."""
    row, _ = Laboratory.objects.get_or_create(institute=institute_of(user))
    return Laboratory.objects.select_for_update(no_key=True).get(pk=row.pk)


@transaction.atomic
def change_settings(edit: Edit, *, by: User, seen: str | None = None) -> Laboratory:
    """Check and store the settings of the user's laboratory."""
    laboratory = locked_laboratory(by)
    settings = parse(LaboratorySettings, edited(laboratory.fields, edit), name_place)
    if settings.limits:
        refuse(within(("limits",), limit_faults(settings.limits)))
    if found := differences(laboratory.fields, settings.dump(), seen):
        laboratory.fields = settings.dump()
        laboratory.save(update_fields=["fields"])
        audit.record(laboratory, actions.SETTINGS, found, by=by)
    return laboratory


@transaction.atomic
def set_logo(image: bytes | None, *, by: User) -> None:
    """Store the image as PNG. None removes the logo."""
    logo = "" if image is None else base64.b64encode(_as_png(image)).decode()
    laboratory = locked_laboratory(by)
    if logo != laboratory.logo:
        old, new = (t and hashlib.sha256(t.encode()).hexdigest() for t in (laboratory.logo, logo))
        laboratory.logo = logo
        laboratory.save(update_fields=["logo"])
        audit.record(laboratory, actions.LOGO, [Change("", old[:12], new[:12])], by=by)


def _as_png(content: bytes) -> bytes:
    """Drawn anew on white, so that nothing of the file but its picture reaches a certificate."""
    # Imported here, since every command would otherwise wait for it.
    from PIL import Image, ImageOps

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as opened:
            if opened.width * opened.height > MOST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            image = ImageOps.exif_transpose(opened).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InvalidInput(Problem("Logo", "has over 25 million pixels", ("logo",))) from None
    except (OSError, ValueError, SyntaxError):
        cause = "is not a PNG or JPEG picture that can be read"
        raise InvalidInput(Problem("Logo", cause, ("logo",))) from None
    image.thumbnail(LOGO_SIZE)
    flat = Image.new("RGB", image.size, "white")
    flat.paste(image, mask=image)
    flat.save(png := io.BytesIO(), "PNG", optimize=True)
    return png.getvalue()


@transaction.atomic
def set_key(key: Key | None, *, by: User) -> None:
    """Store the key that seals the laboratory's certificates. None removes it."""
    summary = ""
    if key:
        key.require_valid()
        summary = f"{key.signer}, valid until {key.certificate.not_valid_after_utc:%Y-%m-%d}"
    laboratory = locked_laboratory(by)
    if key or laboratory.key_summary:
        change = Change("", laboratory.key_summary, summary)
        laboratory.key, laboratory.key_summary = key.as_text() if key else "", summary
        laboratory.save(update_fields=["key", "key_summary"])
        audit.record(laboratory, actions.KEY, [change], by=by)


def key_of(institute: Institute) -> Key | None:
    """Raises `InvalidInput` for a key that is set and cannot be used."""
    text = laboratory_of(institute).key
    if not text:
        return None
    key = load_key(text.encode())
    key.require_valid()
    return key


def logo_of(institute: Institute) -> bytes:
    """The logo as PNG. Empty if there is none."""
    return base64.b64decode(laboratory_of(institute).logo)
