"""Where the kit keeps files, and how it writes them without leaving half of one behind."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ASSETS = PACKAGE / "assets"


def checkout() -> Path | None:
    """The project's folder when the kit runs from a clone, or None when it is installed."""
    root = PACKAGE.parent
    return root if (root / "notebooks" / "source").is_dir() else None


def cache_folder() -> Path:
    """Where downloads go: HCRKIT_CACHE, a clone's data/downloads, or the user's cache folder."""
    if chosen := os.environ.get("HCRKIT_CACHE"):
        return Path(chosen).expanduser()
    if (root := checkout()) and os.access(root, os.W_OK):
        return root / "data" / "downloads"
    import pooch

    return Path(pooch.os_cache("hcrkit"))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path to write to, which becomes `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield scratch
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text, all or nothing, with the same line ends on every system."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode("utf-8"))
