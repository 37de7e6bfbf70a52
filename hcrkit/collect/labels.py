"""Turn what someone typed, or saved in a text file, into labels."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from hcrkit.errors import HcrkitError
from hcrkit.fewshot.alphabet_file import tidy
from hcrkit.fonts import JOINERS

MAX_TEXT_BYTES = 1_000_000
# The viramas that weld two consonants into one letter. Those of Tamil and Gurmukhi do not.
VIRAMAS = "\u094d\u09cd\u0acd\u0b4d\u0c4d\u0ccd\u0d4d"
UNSEEN = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))  # left by editors and pasting
ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16",
}  # fmt: skip


def read_text(path: str | Path) -> str:
    """A text file in UTF-8, or in the UTF-16 or UTF-32 that it declares. CSV is unpacked."""
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(MAX_TEXT_BYTES + 1)
    except OSError as error:
        raise HcrkitError(f"{path}: {error.strerror}; give a text file of labels") from None
    if len(content) > MAX_TEXT_BYTES:
        raise HcrkitError(f"{path}: too long to be labels; give a text file of under 1 MB")
    encoding = next((name for mark, name in ENCODINGS.items() if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = len((content[: error.start] + b".").splitlines())
        raise HcrkitError(f"{path}: line {line} is not UTF-8; save it as UTF-8 text") from None
    if "\0" in text:
        raise HcrkitError(f"{path}: this is not UTF-8 text; save it as UTF-8 text")
    return _from_spreadsheet(text) if Path(path).suffix.lower() == ".csv" else text


def _from_spreadsheet(text: str) -> str:
    """A CSV file's cells, with spaces between them."""
    lines = [line for line in text.translate(UNSEEN).splitlines() if not line.startswith("sep=")]
    separator = max(",;\t|", key=text.count)
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise HcrkitError(f"the labels are not valid CSV ({error}); save them as .txt") from None
    return "\n".join(" ".join(cells) for cells in rows)


def typed_rows(text: str) -> list[list[str]]:
    """The labels on each line that has any."""
    lines = text.translate(UNSEEN).splitlines()
    return [labels for line in lines if (labels := _split(line))]


def as_labels(labels: str | Iterable[str]) -> list[str]:
    """Labels from a list or from typed text, where one lone word, such as "abc", is its letters."""
    if isinstance(labels, str):
        words = [word for row in typed_rows(labels) for word in row]
        labels = letters(words[0]) if len(words) == 1 else words
    return [tidy(label) for label in labels]


def letters(word: str) -> list[str]:
    """A word's letters as a writer sees them: accents, vowel signs and conjuncts stay whole."""
    found: list[str] = []
    for code in word:
        is_mark = code in JOINERS or unicodedata.category(code).startswith("M")
        if found and (is_mark or (found[-1][-1] in VIRAMAS and code.isalpha())):
            found[-1] += code
        else:
            found.append(code)
    return found


def _split(line: str) -> list[str]:
    """Split at spaces. In "a,b,c" or "a; b; c" the commas are separators, not labels."""
    line = line.strip()
    for separator in ",;":
        field = rf"[^\s{separator}]+"
        if re.fullmatch(rf"{field}({separator}\s*{field})+{separator}*", line):
            return re.findall(field, line)
    return line.split()
