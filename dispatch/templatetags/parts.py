"""`{% part "id" %}`: a piece of a live page, which is sent again only if the browser's copy differs."""

import hashlib

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.utils.html import format_html

register = template.Library()


@register.tag
def part(parser: Parser, token: Token) -> "Part":
    """Its arguments are joined to make the id."""
    names = [parser.compile_filter(name) for name in token.split_contents()[1:]]
    content = parser.parse(("endpart",))
    parser.delete_first_token()
    return Part(names, content)


class Part(template.Node):
    def __init__(self, names: list[FilterExpression], nodelist: NodeList) -> None:
        self.names, self.nodelist = names, nodelist

    def render(self, context: template.Context) -> str:
        name, html = "-".join(str(each.resolve(context)) for each in self.names), self.nodelist.render(context)
        # The token is masked anew for each request, and the page renews it as a form is sent.
        steady = html.replace(str(context["csrf_token"]), "") if "csrfmiddlewaretoken" in html else html
        digest = hashlib.blake2b(f"{name} {steady}".encode(), digest_size=6).hexdigest()
        if digest in context["request"].headers.get("X-Refresh", ""):
            return format_html('<div id="{}" data-part="{}" data-same></div>', name, digest)
        return format_html('<div id="{}" data-part="{}">{}</div>', name, digest, html)
