"""hcrkit: the small package behind a Jupyter course on handwritten character recognition.

The names here and those in docs/api.md are public. Each loads on first use, so that
`import hcrkit` is instant and does not load torch.
"""

from typing import TYPE_CHECKING

from hcrkit.errors import HcrkitError
from hcrkit.lazy import on_first_use

if TYPE_CHECKING:
    from hcrkit.fewshot.alphabet import Alphabet
    from hcrkit.fewshot.classifier import FewShotClassifier
    from hcrkit.images import read_image
    from hcrkit.page import read_page

__version__ = "0.1.0"
__all__ = ["Alphabet", "FewShotClassifier", "HcrkitError", "read_image", "read_page"]

_HOMES = {
    "Alphabet": "fewshot.alphabet",
    "FewShotClassifier": "fewshot.classifier",
    "read_image": "images",
    "read_page": "page",
}
__getattr__ = on_first_use(__name__, _HOMES)
