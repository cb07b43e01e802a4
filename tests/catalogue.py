"""Finds the messages in code and templates, with no need of gettext. `make messages` updates the catalogue."""

import ast
import re
from pathlib import Path

from babel.messages import Catalog, pofile
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[1]
PORTUGUESE = ROOT / "locale/pt_BR/LC_MESSAGES/django.po"
MARKERS = {"_": 1, "gettext": 1, "gettext_lazy": 1, "gettext_noop": 1, "ngettext": 2}  # and how many texts each takes
STRING = r"""u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*\""""
TEMPLATE_CALL = re.compile(rf"(?:n?gettext|_)\(({STRING})(?:, ({STRING}))?")


def messages():
    """Each is a text, or a pair of singular and plural."""
    found = set()
    for path in (ROOT / "dispatch").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Call) and (count := MARKERS.get(getattr(node.func, "id", None))):
                found.add(tuple(each.value for each in node.args[:count] if isinstance(each, ast.Constant)))
    for path in (ROOT / "templates").rglob("*.*"):
        for call in TEMPLATE_CALL.findall(templatize(path.read_text())):
            found.add(tuple(ast.literal_eval(text) for text in call if text))
    return {texts[0] if len(texts) == 1 else texts for texts in found if texts}


def translations():
    with PORTUGUESE.open("rb") as file:
        return {message.id: message.string for message in pofile.read_po(file) if message.id}


def update():
    known, catalogue = translations(), Catalog("pt_BR", project="speedcam-dispatch", version="1", fuzzy=False)
    catalogue.header_comment = "# Brazilian Portuguese, translated by a language model."
    catalogue.msgid_bugs_address = catalogue.last_translator = catalogue.language_team = ""
    catalogue.mime_headers = [("Plural-Forms", "nplurals=2; plural=(n > 1);")]  # as in Django's own catalogues
    catalogue.revision_date = catalogue.creation_date
    for message in sorted(messages(), key=str):
        catalogue.add(message, known.get(message))
    with PORTUGUESE.open("wb") as file:
        pofile.write_po(file, catalogue, width=120)


if __name__ == "__main__":
    update()
