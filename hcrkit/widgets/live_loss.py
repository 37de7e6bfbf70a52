"""A loss curve that grows while a network trains."""

import io
import time

import numpy as np
from IPython.display import Image, display
from matplotlib.figure import Figure

from hcrkit.plots import BLUE, SKY


class LiveLoss:
    """Pass one to `train` as `watch`. It redraws one figure in place, about once a second."""

    def __init__(self, title: str) -> None:
        self.title, self._drawn = title, 0.0
        self._handle = display({"text/plain": title}, raw=True, display_id=True)

    def __call__(self, losses: list[float], steps: int) -> None:
        if self._handle and (len(losses) == steps or time.monotonic() - self._drawn > 1.5):
            png = self._picture(np.array(losses), steps)
            self._handle.update(Image(png, metadata={"alt": self.title}))  # IPython 7 has no alt=
            self._drawn = time.monotonic()

    def _picture(self, losses: np.ndarray, steps: int) -> bytes:
        figure = Figure(figsize=(6, 2.4), constrained_layout=False)
        axes = figure.add_axes((0.1, 0.2, 0.86, 0.68))
        window = min(len(losses), max(10, steps // 50))
        smooth = np.convolve(losses, np.ones(window) / window, "valid")
        axes.plot(losses, "-", color=SKY, lw=0.7, label="each batch")
        axes.plot(
            np.arange(len(smooth)) + window / 2, smooth, "-", color=BLUE, lw=2, label="average"
        )
        axes.set(xlim=(0, steps), ylim=(0, None), xlabel="step", ylabel="loss", title=self.title)
        axes.legend(loc="upper right", fontsize=9)
        file = io.BytesIO()
        figure.savefig(file, format="png")
        return file.getvalue()
