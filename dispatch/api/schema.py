"""What drf-spectacular cannot tell by itself: the errors, and the values that replies really have."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ResolvedComponent
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS

CLOCK = r"^([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?$"
PROBLEM = {"type": "object", "properties": {"detail": {"type": "string"}}, "required": ["detail"]}
INVALID = {
    "type": "object",
    "description": "Messages by field, nested as the request is. Those of no one field are under another key.",
    "properties": {"detail": {"type": "string"}},
    "additionalProperties": True,
}
ERRORS = {
    400: "The request is not valid.",
    401: "There is no token, or it has been revoked.",
    403: "Your role or your token does not allow it.",
    404: "There is no such object or page, or it is in another region.",
    406: "`Accept` does not allow the reply's type.",
    503: "The database is busy. Send it again after `Retry-After` seconds.",
}
OF_WRITES = {409: "Someone else came first, or the object's state does not allow it.", 415: "The body's type is wrong."}


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = ERRORS if self.method in SAFE_METHODS else ERRORS | OF_WRITES
        described = {str(status): self._error(status, errors[status]) for status in sorted(errors)}
        return super()._get_response_bodies(direction) | described

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        schema: Any = super()._map_serializer_field(field, direction, bypass_extensions)
        if isinstance(field, serializers.TimeField):  # the format `time` needs an offset, and these are local
            return {name: value for name, value in schema.items() if name != "format"} | {"pattern": CLOCK}
        return schema

    def _insert_field_validators(self, field: Any, schema: Any) -> None:
        super()._insert_field_validators(field, schema)
        if isinstance(field, serializers.CharField) and "oneOf" in schema:  # blank or a pattern, which may allow blank
            schema["anyOf"] = schema.pop("oneOf")

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema: Any = super()._map_basic_serializer(serializer, direction)
        if direction == "response" and (shown := getattr(serializer, "for_technicians", None)):
            schema["required"] = [name for name in schema["required"] if name in shown]
        return schema

    def _error(self, status: int, description: str) -> dict[str, Any]:
        name, shape = ("Invalid", INVALID) if status == 400 else ("Problem", PROBLEM)
        component = ResolvedComponent(name, ResolvedComponent.SCHEMA, shape, name)
        self.registry.register_on_missing(component)
        waiting = {"headers": {"Retry-After": {"schema": {"type": "integer"}}}} if status == 503 else {}
        return {"description": description, "content": {"application/json": {"schema": component.ref}}} | waiting
