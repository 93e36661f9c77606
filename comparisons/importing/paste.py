"""What the entry grid calls when a block is pasted into it."""

import re
from collections.abc import Mapping
from functools import partial

from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_POST

from comparisons import access
from comparisons.importing.roles import ROLES_BY_SYMBOL, named_role
from participants.access import user_of
from reading.web.pasting import pasted_block


@require_POST
def read_block(request: HttpRequest) -> JsonResponse:
    """Answer with the pasted block's numbers. Nothing is stored."""
    return pasted_block(request, partial(_roles, request))


def _roles(request: HttpRequest, headers: dict[str, str]) -> Mapping[str, str]:
    roles = dict(ROLES_BY_SYMBOL)
    if re.fullmatch(r"[0-9]{1,18}", pk := request.GET.get("comparison", "")):
        user = user_of(request)
        document = access.document_for(access.comparison_or_404(user, int(pk)), user)
        for label, header in headers.items():
            if role := named_role(label, header, document):
                roles[label] = role
    return roles
