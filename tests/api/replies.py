"""Holds every reply of the API, in whichever test, against the published schema."""

import json
import re
from functools import cache

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from jsonschema import Draft202012Validator


def hold_to_the_schema(get_response):
    def middleware(request):
        response = get_response(request)
        if operation := _operation(request):
            check(operation, response)
        return response

    return middleware


def check(operation, response):
    name, status = operation["operationId"], str(response.status_code)
    assert status in operation["responses"] or status == "500", f"{name} does not document {status}"
    if shape := operation["responses"].get(status, {}).get("content", {}).get("application/json"):
        whole = shape["schema"] | {"components": schema()["components"]}
        validator = Draft202012Validator(whole, format_checker=Draft202012Validator.FORMAT_CHECKER)
        errors = [f"{each.json_path}: {each.message}" for each in validator.iter_errors(json.loads(response.content))]
        assert not errors, f"{name} {status} breaks the schema: {errors[:5]}"


@cache
def schema():
    """OpenAPI 3.0 has its own way to allow null."""

    def as_json_schema(node):
        return {"anyOf": [node, {"type": "null"}]} if node.get("nullable") is True else node

    published = OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})
    return json.loads(published, object_hook=as_json_schema)


def _operation(request):
    if not (request.path.startswith("/api/v1/") and request.resolver_match):
        return None
    return _methods_at(request.path).get(request.method.lower())


@cache
def _methods_at(address):
    paths = sorted(schema()["paths"], key=lambda path: path.count("{"))
    return next(schema()["paths"][path] for path in paths if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", path), address))
