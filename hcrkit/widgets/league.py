"""Lesson 11's widget: explore the recorded comparison of methods."""

import ipywidgets
import pandas as pd
from matplotlib.figure import Figure

from hcrkit import plots
from hcrkit.evaluate import Score
from hcrkit.widgets.panel import Panel, figure_html, row

MEASURES = {
    "accuracy": "accuracy",
    "seconds to train": "train_seconds",
    "milliseconds to name a glyph": "predict_ms",
}


class League(Panel):
    """Learning curves for one script, and the methods in order at one number of examples."""

    def __init__(self, scores: pd.DataFrame) -> None:
        super().__init__()
        self.scores = scores
        self.script = ipywidgets.Dropdown(
            options=list(scores["script"].unique()), description="Script"
        )
        self.measure = ipywidgets.Dropdown(options=list(MEASURES), description="Show")
        self.examples = ipywidgets.Dropdown(options=[1], description="Examples")
        self.picture, self.table = ipywidgets.HTML(), ipywidgets.HTML()
        self.table.add_class("hcrkit-answer")
        self.watch([self.script, self.measure], self._draw)
        self.watch([self.examples], self._rank)
        controls = row(self.script, self.measure, self.examples)
        self.children = [controls, self.picture, self.table, self.status]
        self._draw()

    def _rows(self) -> pd.DataFrame:
        rows = self.scores[self.scores["script"] == self.script.value]
        return rows.assign(method=rows["method"].where(rows["seen"] == "", rows["method"] + " *"))

    def _draw(self) -> None:
        rows, column = self._rows(), MEASURES[self.measure.value]
        sizes, chosen = sorted(map(int, rows["examples"].unique())), self.examples.value
        figure = Figure(figsize=(8, 4))
        axes = figure.subplots()
        for n, (name, line) in enumerate(rows.groupby("method", sort=False)):
            axes.plot(line["examples"], line[column], label=name, **plots.series_style(n))
        plots.log_axis(axes, sizes)
        title = f"{self.script.value}, {rows['classes'].iloc[0]} classes, recorded on real data"
        axes.set(xlabel="examples a class", ylabel=self.measure.value, title=title)
        if column == "accuracy":
            plots.as_percent(axes.yaxis)
        else:
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
            axes.yaxis.set_minor_formatter("")
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        self.picture.value = figure_html(figure, title)
        self.examples.options = sizes
        self.examples.value = chosen if chosen in sizes else sizes[-1]
        self._rank()

    def _rank(self) -> None:
        rows = self._rows()
        rows = rows[rows["examples"] == self.examples.value].sort_values(
            "accuracy", ascending=False
        )
        rows = rows.assign(accuracy=[str(Score.from_row(each)) for _, each in rows.iterrows()])
        table = rows[["method", *MEASURES.values()]].set_axis(["method", *MEASURES], axis=1)
        self.table.value = (
            f"<b>{self.script.value}, {self.examples.value} a class</b>"
            + table.to_html(index=False, border=0, justify="left", col_space=150)
            + "* was trained or tuned on this script, in other people's handwriting"
        )
