import gc
import os
import sys
from io import TextIOWrapper

from django.core.management import execute_from_command_line

from dispatch.environment import ASSETS, INSTALLED


def command_line(*arguments: str) -> list[str]:
    """Starts this same code again from any folder, whether or not it is installed."""
    program = ["-P", "-m", "dispatch"] if INSTALLED else [str(ASSETS / "manage.py")]
    return [sys.executable, *program, *arguments]


def main() -> None:
    gc.set_threshold(50_000)  # starting makes that many objects over and over, and so does a board
    if isinstance(sys.stdout, TextIOWrapper):  # work that is done must not end in an error over a terminal's alphabet
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dispatch.settings")
    execute_from_command_line(sys.argv)
