from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier

from hcrkit.features import Pixels

WRONG = {
    "11.1": lambda first, second: (first.sum(), second.sum()),
    "11.2": lambda rows, milliseconds: min(rows, key=lambda row: row["predict_ms"])["method"],
    "11.3": lambda: make_pipeline(Pixels(), DecisionTreeClassifier(max_depth=2, random_state=0)),
}
