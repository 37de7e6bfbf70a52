"""What each stage of Hallur and Hegadi's preprocessing is worth to a nearest-neighbour classifier."""

from dataclasses import replace
from typing import Any

import numpy as np

from hcrkit.evaluate import proportion
from hcrkit.experiments import Finding, Result, Run, Tables
from hcrkit.preprocess.glyph import resize
from hcrkit.preprocess.recipe import Recipe, middle

TITLE = "What each stage of preprocessing is worth"
LESSON = "01"
PROTOCOL = """
One nearest neighbour among 1,000 training digits names 2,000 test digits. Dig-MNIST's are named from
Kannada-MNIST's training digits. Each digit is enlarged to 56 x 56 and goes through a 3 x 3 median
filter, a local threshold, removal of specks under 30 pixels, slant correction, cropping and
nearest-pixel resizing to 16 x 16. Then one stage at a time is changed. Scores have Wilson intervals;
gains are paired on the same test digits. The publishers have already cleaned and centred these
digits, so the filters have little to do.
"""

RECIPE = Recipe(skew="none")  # one glyph has no line of writing to level
CHANGES: dict[str, dict[str, Any]] = {
    "all stages": {},
    "no filter": {"filter": "none"},
    "Wiener filter": {"filter": "wiener"},
    "order filter": {"filter": "order"},
    "global threshold": {"threshold": "global"},
    "close gaps": {"gaps": 3},
    "keep specks": {"specks": 0},
    "level each glyph": {"skew": "profile"},
    "keep the slant": {"slant": False},
    "no cropping": {"crop": False},
    "thin": {"thin": True},
    "smooth resizing": {"smooth": True},
}
UNTOUCHED = "published pixels"


def vectors(images: np.ndarray, change: str) -> np.ndarray:
    """Each image as a row of pixels, after the recipe with one change."""
    if change != UNTOUCHED:
        recipe = replace(RECIPE, **CHANGES[change])
        greys = (255 - resize(image, 56, 56) for image in images)
        inks = (middle(recipe.page_stages(grey)["level"], grey.shape) for grey in greys)
        images = np.array([recipe.glyph_stages(ink)["resized"] for ink in inks])
    return images.reshape(len(images), -1) / 255


def right_answers(train: Any, tests: dict[str, Any], change: str) -> dict[str, np.ndarray]:
    """For each test set, whether each glyph's nearest neighbour has its label."""
    from sklearn.neighbors import KNeighborsClassifier

    model = KNeighborsClassifier(1).fit(vectors(train.images, change), train.labels)
    return {name: model.predict(vectors(t.images, change)) == t.labels for name, t in tests.items()}


def run(run: Run) -> Tables:
    def load(name: str, part: str) -> Any:
        return run.load(name, part).sample(1000 if part == "train" else 2000, run.seed)

    kannada = {
        "Kannada-MNIST": load("kannada-mnist", "test"),
        "Dig-MNIST": load("kannada-mnist", "dig"),
    }
    sets = [
        (load("mnist", "train"), {"MNIST": load("mnist", "test")}),
        (load("kannada-mnist", "train"), kannada),
    ]
    jobs = [(train, tests, change) for train, tests in sets for change in [*CHANGES, UNTOUCHED]]
    right = {
        (name, change): correct
        for (_, _, change), answers in zip(
            jobs, run.map(right_answers, jobs, "Recipes"), strict=True
        )
        for name, correct in answers.items()
    }
    rows = []
    for (name, change), correct in right.items():
        gains = correct.astype(float) - right[name, "all stages"]
        margin = 1.96 * gains.std(ddof=1) / len(gains) ** 0.5
        paired = {"gain": round(gains.mean(), 5), "margin": round(margin, 5)}
        rows.append(proportion(correct).row(data=name, change=change, **paired))
    return {"stages": rows}


def findings(result: Result) -> list[Finding]:
    def finding(what: str, data: str, change: str) -> Finding:
        row = result.row("stages", data=data, change=change)
        note = f"{100 * row['gain']:+.1f} ± {100 * row['margin']:.1f} points against all stages."
        if change == "all stages":
            untouched = result.score("stages", data=data, change=UNTOUCHED)
            note = f"The pixels as published give {untouched}; the paper measures no stage."
        return Finding(what, "", result.score("stages", data=data, change=change), data, note)

    return [
        finding("All stages", "MNIST", "all stages"),
        finding("Without slant correction", "MNIST", "keep the slant"),
        finding("With thinning", "MNIST", "thin"),
        finding("With smooth resizing", "MNIST", "smooth resizing"),
        finding("All stages", "Kannada-MNIST", "all stages"),
        finding("All stages, other writers", "Dig-MNIST", "all stages"),
        finding("Without cropping", "Dig-MNIST", "no cropping"),
    ]
