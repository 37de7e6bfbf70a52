"""Make the page reader's word list from SCOWL (Debian: scowl).

    python data/make_word_list.py /usr/share/dict/scowl /usr/share/doc/scowl/copyright

SCOWL sorts words into sizes: 10 holds the commonest few thousand, 50 the rare ones. It has no
counts, so the English function words below form a size of their own, 0.
"""

import gzip
import re
import sys
from pathlib import Path

from hcrkit.files import ASSETS, write_text

SIZES = (10, 20, 35, 40, 50)
FUNCTION_WORDS = """
a about after all also an and any are as at be because been but by can could did do for from had has
have he her here him his how i if in into is it its just may me more most my no not now of on one only
or other our out over she so some than that the their them then there these they this to up us very
was we were what when where which who why will with would you your
"""


def words_of_size(folder: Path, size: int) -> set[str]:
    """British and American words, names and contractions, in lower case, without possessives."""
    found = set()
    for spelling in ("english", "british", "american"):
        for kind in ("words", "upper", "contractions", "proper-names"):
            path = folder / f"{spelling}-{kind}.{size}"
            words = path.read_bytes().decode("latin-1").lower().split() if path.exists() else []
            found |= {w for w in words if kind == "contractions" or not w.endswith("'s")}
    return {word for word in found if re.fullmatch("[a-z][a-z']+", word)}


def main(folder: Path, licence: Path) -> None:
    """Write hcrkit/assets/words.txt.gz, a line for each size, and its licence."""
    seen = set(FUNCTION_WORDS.split())
    lines = [" ".join(sorted(seen))]
    for size in SIZES:
        new = words_of_size(folder, size) - seen
        lines.append(" ".join(sorted(new)))
        seen |= new
    (ASSETS / "words.txt.gz").write_bytes(gzip.compress("\n".join(lines).encode(), mtime=0))
    write_text(ASSETS / "words-licence.txt", licence.read_text(encoding="utf-8"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
