import re

import pytest
from django.utils import translation

from dispatch import display
from tests import catalogue, make

BOARD = "/r/rio/day/2026-12-15/"
SAME_IN_BOTH = {"Google", "Maps", "API", "CSV", "XLSX", "GeoJSON", "GPX", "speedcam", "dispatch"}


def placeholders(texts):
    return [sorted(re.findall(r"%(?:\(\w+\))?s", text)) for text in ([texts] if isinstance(texts, str) else texts)]


def test_every_message_has_a_translation_with_the_same_placeholders_and_none_is_left_over():
    translated = {message: text for message, text in catalogue.translations().items() if text and all(text)}
    assert translated.keys() == catalogue.messages(), "run `make messages`, and fill in what is new"
    assert [message for message, text in translated.items() if placeholders(message) != placeholders(text)] == []


@pytest.mark.parametrize("path", sorted((catalogue.ROOT / "templates").rglob("*.html")), ids=lambda path: path.name)
def test_no_template_has_words_outside_a_translation(path):
    page = re.sub(
        r"{% blocktranslate.*?endblocktranslate %}|{% block width %}\w+|{%.*?%}|{{.*?}}|{#.*?#}",
        " ",
        path.read_text(),
        flags=re.DOTALL,
    )
    spoken = re.findall(r'(?:aria-label|placeholder|title|alt)="([^"]*)"', page)
    assert set(re.findall(r"[A-Za-z]{2,}", " ".join([re.sub(r"<[^>]*>", " ", page), *spoken]))) <= SAME_IN_BOTH


def test_the_language_is_each_users_own_and_brings_local_formats(day, client, login):
    make.broken(day, "Far", 40)
    make.planned(day)
    login("dispatcher")
    client.post("/language/", {"language": "pt-br"})
    del client.cookies["django_language"]
    page = client.get(BOARD).text
    assert all(
        words in page for words in ("15 de dezembro de 2026", "R$\xa0360,00", "Longe ou demorado demais", "Otimizar")
    )
    assert not re.search(r'style="[^"]*\d,\d', page)
    login("viewer")
    assert "December 15, 2026" in client.get(BOARD).text


def test_numbers_follow_the_language():
    with translation.override("pt-br"):
        assert (display.number(1234.5, 1), display.percent(0.125), display.money(-0.001, "")) == (
            "1.234,5",
            "12,5%",
            "0,00",
        )
