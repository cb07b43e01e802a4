"""Reading and writing JSON, whatever is sent."""

from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import parsers, renderers
from rest_framework.exceptions import ParseError

DEEPEST = 50


class _Escaping(renderers.JSONRenderer):
    ensure_ascii = True


class JSONRenderer(renderers.JSONRenderer):
    def render(self, *args: Any, **kwargs: Any) -> bytes:
        try:
            return bytes(super().render(*args, **kwargs))
        except UnicodeEncodeError:  # an error quotes half a surrogate pair, which only an escape can hold
            return bytes(_Escaping().render(*args, **kwargs))


class JSONParser(parsers.JSONParser):
    """Within a depth that nothing after it can overflow on."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise _too_deep() from None
        level = [body]
        for _depth in range(DEEPEST + 1):
            if not (level := [inner for outer in level for inner in _members(outer)]):
                return body
        raise _too_deep()


def _members(value: Any) -> Any:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()


def _too_deep() -> ParseError:
    return ParseError(_("The JSON is nested more than %s deep.") % DEEPEST)
