"""An alphabet's examples as pictures that can be selected."""

import base64
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from hcrkit.fewshot.alphabet import Alphabet
from hcrkit.images import png_bytes
from hcrkit.preprocess.glyph import fit_square
from hcrkit.widgets.transfer import STYLE


class Gallery(anywidget.AnyWidget):
    """`selected` holds the row numbers of the examples that have been clicked."""

    _esm = Path(__file__).with_name("gallery.js").read_text(encoding="utf-8")
    _css = STYLE + Path(__file__).with_name("gallery.css").read_text(encoding="utf-8")
    classes: Any = traitlets.List().tag(sync=True)
    selected: Any = traitlets.List().tag(sync=True)

    def show(self, alphabet: Alphabet, guesses: np.ndarray) -> None:
        """Show every example, with what it was read as if that is wrong. Nothing is selected."""
        classes: dict[str, list[dict[str, Any]]] = {}
        columns = (alphabet.labels.tolist(), alphabet.writers.tolist(), guesses.tolist())
        for row, (ink, label, writer, guess) in enumerate(
            zip(alphabet.images, *columns, strict=True)
        ):
            picture = base64.b64encode(png_bytes(255 - fit_square(ink, 48, 4))).decode()
            wrong = "" if guess == label else guess
            example = {"row": row, "picture": picture, "writer": writer, "guess": wrong}
            classes.setdefault(label, []).append(example)
        with self.hold_sync():
            self.selected = []
            self.classes = [{"label": label, "examples": found} for label, found in classes.items()]
