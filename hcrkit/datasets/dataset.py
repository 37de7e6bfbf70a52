"""What the loader returns: images, labels, and where they came from."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from hcrkit.errors import DataError
from hcrkit.files import ASSETS


@dataclass(frozen=True, eq=False)
class Dataset:
    """Labelled glyphs. `images[i]` shows the class named `class_names[labels[i]]`."""

    name: str
    images: np.ndarray = field(repr=False)  # (count, height, width) ink
    labels: np.ndarray = field(repr=False)  # (count,) integers
    class_names: tuple[str, ...] = field(repr=False)
    source: str = ""
    synthetic: bool = False
    writers: np.ndarray | None = field(default=None, repr=False)  # one an image, where known
    alphabets: np.ndarray | None = field(default=None, repr=False)  # one an image, for Omniglot

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def names(self) -> np.ndarray:
        """The class name of each image."""
        return np.array(self.class_names)[self.labels]

    def tag(self, text: str) -> str:
        """Mark a title or a score as synthetic if these glyphs are."""
        return f"{text} (synthetic)" if self.synthetic else text

    def take(self, rows: Any) -> "Dataset":
        """The images picked by an index array, a mask or a slice."""
        columns = {key: getattr(self, key) for key in ("images", "labels", "writers", "alphabets")}
        return replace(self, **{key: v[rows] for key, v in columns.items() if v is not None})

    def only(self, class_names: Iterable[str]) -> "Dataset":
        """The named classes alone, numbered 0, 1, 2... in the order given."""
        wanted = tuple(class_names)
        if missing := [name for name in wanted if name not in self.class_names]:
            raise DataError(f"{self.name} has no class {missing[0]!r}; see its class_names")
        numbers = np.full(len(self.class_names), -1)
        numbers[[self.class_names.index(name) for name in wanted]] = range(len(wanted))
        kept = self.take(numbers[self.labels] >= 0)
        return replace(kept, labels=numbers[kept.labels], class_names=wanted)

    def per_class(self, count: int, seed: int = 0) -> "Dataset":
        """Up to `count` random images of each class, sorted by class."""
        rng = np.random.default_rng(seed)
        classes = (np.flatnonzero(self.labels == label) for label in np.unique(self.labels))
        return self.take(np.concatenate([rng.permutation(rows)[:count] for rows in classes]))

    def sample(self, count: int, seed: int = 0) -> "Dataset":
        """Up to `count` random images."""
        return self.take(np.random.default_rng(seed).permutation(len(self))[:count])


@cache
def class_table(key: str) -> tuple[str, ...]:
    """The Unicode names of a set's classes, in its own order, or () if we have none."""
    tables = json.loads((ASSETS / "classes.json").read_text(encoding="utf-8"))
    return tuple(tables.get(key, "").split())
