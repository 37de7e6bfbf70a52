"""hcrkit: the small package behind a Jupyter course on handwritten character recognition.

The names here and those in docs/api.md are public. Each loads on first use, so that
`import hcrkit` is instant and does not load torch.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hcrkit.errors import HcrkitError

if TYPE_CHECKING:
    from hcrkit.fewshot.alphabet import Alphabet
    from hcrkit.fewshot.classifier import FewShotClassifier
    from hcrkit.images import read_image
    from hcrkit.page import read_page

__version__ = "0.1.0"
__all__ = ["Alphabet", "FewShotClassifier", "HcrkitError", "read_image", "read_page"]

_HOMES = {
    "Alphabet": "hcrkit.fewshot.alphabet",
    "FewShotClassifier": "hcrkit.fewshot.classifier",
    "read_image": "hcrkit.images",
    "read_page": "hcrkit.page",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hcrkit' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
