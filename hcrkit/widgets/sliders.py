"""A slider for widgets that take a moment to redraw."""

from typing import Any

import ipywidgets


def slider(name: str, value: float, low: float, high: float, step: float = 1) -> Any:
    """A slider that reports when it is let go. It gives whole numbers if `step` is one."""
    kind = ipywidgets.IntSlider if isinstance(step, int) else ipywidgets.FloatSlider
    return kind(value, min=low, max=high, step=step, description=name, continuous_update=False)
