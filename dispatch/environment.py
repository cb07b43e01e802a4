"""What the settings read from the environment and keep in the data folder."""

import hashlib
import io
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "_assets").is_dir()
ASSETS = PACKAGE / "_assets" if INSTALLED else PACKAGE.parent  # templates, static files, fixtures, translations


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def flag(name: str) -> bool:
    return text(name).lower() in ("1", "true", "yes", "on")


def whole_number(name: str, default: int) -> int:
    value = text(name, str(default))
    if not value.isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def data_dir() -> Path:
    default = user_data_path("speedcam-dispatch") if INSTALLED else ASSETS / "data"
    folder = Path(text("DISPATCH_DATA_DIR", str(default))).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret_key"
    if not path.exists():
        _create(path, secrets.token_urlsafe(50).encode())
    return path.read_text().strip()


def compiled_translations(folder: Path) -> Path:
    """Compiles the catalogues with Babel on first use, so that no machine needs gettext."""
    sources = sorted(ASSETS.glob("locale/*/LC_MESSAGES/django.po"))
    root = folder / "locale" / hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    for source in sources:
        target = root / source.relative_to(ASSETS / "locale").with_suffix(".mo")
        if not target.exists():
            from babel.messages import mofile, pofile

            compiled = io.BytesIO()
            mofile.write_mo(compiled, pofile.read_po(io.BytesIO(source.read_bytes())))
            _create(target, compiled.getvalue())
    return root


def _create(path: Path, content: bytes) -> None:
    """Web, worker and scheduler start together: the first link wins, and nobody reads half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft, suppress(FileExistsError):
        draft.write(content)
        draft.flush()
        os.link(draft.name, path)
