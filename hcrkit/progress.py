"""One progress bar for terminals and notebooks."""

from collections.abc import Iterable
from typing import Any


def progress(items: Iterable[Any] | None, label: str, **options: Any) -> Any:
    """Wrap `items` in a tqdm bar, which appears only if the work takes more than a second."""
    from tqdm.auto import tqdm

    return tqdm(items, desc=label, **{"delay": 1, "leave": False, "mininterval": 0.5, **options})
