import logging
from typing import Any

from django.core.exceptions import ValidationError as ModelError
from django.db import IntegrityError
from django.utils.translation import gettext as _
from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.views import exception_handler

from dispatch.errors import Conflict, Refused

log = logging.getLogger(__name__)


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, IntegrityError):  # it was valid when checked, so another request got in between
        log.warning("A request clashed with what is stored: %s", error)
        error = Conflict(_("Someone else stored the same thing at the same moment."))
    if isinstance(error, Refused):
        return Response(
            {"detail": str(error)},
            status.HTTP_409_CONFLICT if isinstance(error, Conflict) else status.HTTP_400_BAD_REQUEST,
        )
    return exception_handler(
        ValidationError(get_error_detail(error)) if isinstance(error, ModelError) else error, context
    )
