"""What every page shares: its context, and how its forms are drawn."""

from django.conf import settings
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from analysis import __version__


def site(request: HttpRequest) -> dict[str, str]:
    """The values that every template can use."""
    return {"organiser": settings.ORGANISER, "software_version": __version__}


class FormRenderer(TemplatesSetting):
    """Draws forms and fields with our own templates."""

    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"
