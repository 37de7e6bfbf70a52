"""Lesson 07's map: glyphs laid out so that close embeddings are close on the screen."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets
import numpy as np
from sklearn.manifold import TSNE

from hcrkit.datasets import Dataset
from hcrkit.images import png_bytes
from hcrkit.plots import COLOURS
from hcrkit.preprocess.glyph import fit_square
from hcrkit.widgets.panel import Panel, png_html, row

CLASSES, EACH = 8, 10


class EmbeddingMap(Panel):
    """`methods` names functions from images to vectors. A frame and a number mark each class."""

    def __init__(
        self, scripts: dict[str, Dataset], methods: dict[str, Callable[[Any], Any]]
    ) -> None:
        super().__init__()
        self.scripts = {data.tag(name): data for name, data in scripts.items()}
        self.methods, self._seed = methods, 0
        self.script = ipywidgets.Dropdown(options=list(self.scripts), description="Script")
        self.method = ipywidgets.Dropdown(options=list(methods), description="Vectors")
        self.map = ipywidgets.HTML()
        self.map.add_class("hcrkit-map")
        self.watch([self.script, self.method], self._update)
        controls = row(self.script, self.method, self.button("Other classes", self._shuffle))
        self.children = [controls, self.map, self.status]
        self._update()

    def _shuffle(self) -> None:
        self._seed += 1
        self._update()

    def _update(self) -> None:
        data = self.scripts[self.script.value]
        names = np.random.default_rng(self._seed).permutation(np.unique(data.names))[:CLASSES]
        data = data.only(names).per_class(EACH)
        vectors = np.reshape(self.methods[self.method.value](data.images), (len(data), -1))
        layout = TSNE(
            perplexity=min(20, len(data) - 1), method="exact", random_state=0, max_iter=400
        )
        places = layout.fit_transform(vectors.astype(np.float32))
        places = 93 * (places - places.min(axis=0)) / np.ptp(places, axis=0)
        glyphs = "".join(map(_thumbnail, data.images, data.labels, data.names, places))
        self.map.value = (
            f"{escape(self.script.value)}, by {escape(self.method.value)}"
            f'<div style="position:relative;width:720px;height:520px;max-width:100%">{glyphs}</div>'
        )


def _thumbnail(ink: np.ndarray, label: int, name: str, place: np.ndarray) -> str:
    frame = f"display:block;border:2px solid {COLOURS[label]}"
    return (
        f'<span title="{escape(name)}" style="position:absolute;left:{place[0]:.1f}%;top:{place[1]:.1f}%">'
        f"{png_html(png_bytes(255 - fit_square(ink, 30, 3)), name, frame)}"
        f'<b style="position:absolute;left:3px;top:2px;font:bold 9px sans-serif;color:#000">{label + 1}</b>'
        "</span>"
    )
