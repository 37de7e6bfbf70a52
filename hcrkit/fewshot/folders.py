"""Find labelled example images in a folder."""

import unicodedata
from pathlib import Path

from hcrkit.errors import HcrkitError

CLUTTER = {"thumbs.db", "ehthumbs.db", "desktop.ini", "__macosx", "@eadir", "icon\r"}
NOT_PICTURES = {
    ".txt",
    ".md",
    ".csv",
    ".json",
    ".xml",
    ".xmp",
    ".aae",
    ".ipynb",
    ".py",
    ".zip",
    ".lnk",
}


def find_examples(folder: str | Path) -> tuple[list[Path], list[str]]:
    """The images in a folder and their labels: `label/anything.png`, or `label.png`."""
    folder = Path(folder).expanduser()
    if not folder.is_dir():
        raise HcrkitError(
            f"{folder}: no such folder; give one with a folder or a picture for each label"
        )
    examples = []
    for entry in _contents(folder):
        files = _pictures_under(entry)
        if not files:
            raise HcrkitError(f"{entry}: this label has no pictures; add one, or remove the folder")
        # macOS stores é as e and an accent. NFC makes both spellings one label.
        label = unicodedata.normalize("NFC", entry.name if entry.is_dir() else entry.stem)
        examples += [(file, label) for file in files]
    if not examples:
        raise HcrkitError(f"{folder}: no examples here; add a folder or a picture for each label")
    return [file for file, _ in examples], [label for _, label in examples]


def _pictures_under(path: Path) -> list[Path]:
    return (
        [f for entry in _contents(path) for f in _pictures_under(entry)]
        if path.is_dir()
        else [path]
    )


def _contents(folder: Path) -> list[Path]:
    def is_clutter(path: Path) -> bool:
        name = path.name.lower()
        note = path.is_file() and (
            path.suffix.lower() in NOT_PICTURES or name.endswith("identifier")
        )
        return note or name in CLUTTER or name.startswith((".", "~$"))

    return sorted(path for path in folder.iterdir() if not is_clutter(path))
