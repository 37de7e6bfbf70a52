"""The whole way from a picture to a `Page`."""

from collections.abc import Iterator
from copy import copy
from typing import Any

import numpy as np

from hcrkit.errors import HcrkitError
from hcrkit.images import read_pages
from hcrkit.models.recogniser import CLASSES
from hcrkit.page import any_script
from hcrkit.page.clean import find_ink
from hcrkit.page.corrections import corrected, same_place
from hcrkit.page.examples import Examples, advise, embed
from hcrkit.page.latin import recognise, spell
from hcrkit.page.letters import Letter, as_line
from hcrkit.page.lines import find_lines
from hcrkit.page.result import Character, Line, Page
from hcrkit.page.size import full_size
from hcrkit.page.strips import trace_line


def read_page(
    image: Any, *, examples: Any = None, charset: str | None = None, words: bool = True
) -> Page:
    """Read the handwriting in a photograph or a scan, or on the first page of a PDF.

    Parameters
    ----------
    image : a path, bytes, an upload, a PIL image or an array.
    examples : the writer's own letters, in any left-to-right script with separate letters: a folder,
        a saved alphabet, an object with `.images` and `.labels`, or a pair (images, labels).
    charset : the only characters that may appear, such as "0123456789".
    words : whether to prefer English words. Numbers are never rewritten.
    """
    return next(read_all_pages(image, examples=examples, charset=charset, words=words))


def read_all_pages(
    image: Any, *, examples: Any = None, charset: str | None = None, words: bool = True
) -> Iterator[Page]:
    """Like `read_page`, for each page of a PDF in turn."""
    examples = Examples.of(examples)
    check_charset(charset, examples)
    for rgb in read_pages(image):
        yield Reading(rgb, examples, full_size(image, rgb)).page(charset, words)


class Reading:
    """One page, with the slow stages done, so that it can be corrected and read again quickly."""

    def __init__(self, rgb: np.ndarray, examples: Examples, size: tuple[int, int] | None = None) -> None:
        self.rgb, self.examples, self.turns = rgb, examples, 0
        self.size = size or (rgb.shape[1], rgb.shape[0])
        self.ink = find_ink(rgb)
        self.corrections: list[tuple[Character, str]] = []
        self._look()
        if examples.latin and self.traces and self._legibility() < 0.8:
            self._turn_upright()

    def page(self, charset: str | None = None, words: bool = True) -> Page:
        """Decode every line."""
        examples = self.examples.plus([(c.glyph, text) for c, text in self.corrections if text])
        check_charset(charset, examples)
        scale = max(self.size) / max(self.rgb.shape)
        spelt = [self._letters(n, examples, charset, words) for n in range(len(self.traces))]
        lines = [
            as_line(trace, letters, scale, self.size)
            for trace, letters in zip(self.traces, spelt, strict=True)
            if letters
        ]
        if self.examples.latin:
            lines = _without_scraps(lines)
        return Page(corrected(lines, self.corrections), self.rgb, self.size, self.turns)

    def correct(self, character: Character, text: str) -> None:
        """Say what a character really is, and make it an example. "" means that it is not one."""
        others = [pair for pair in self.corrections if not same_place(pair[0], character)]
        self.corrections = [*others, (character, text)]

    def _look(self) -> None:
        self.lines = find_lines(self.ink)
        self.traces = [trace_line(line) for line in self.lines]
        self.frames = [recognise(trace) for trace in self.traces if self.examples.latin]
        self._embedded: dict[int, Any] = {}

    def _legibility(self) -> float:
        """How sure the recogniser is of the letters and digits that it sees."""
        shares = np.concatenate([frames.shares for frames in self.frames])[:, 2:]
        seen = shares[shares.sum(axis=1) > 0.3]
        digits, lower, upper = np.split(seen[:, :62], [10, 36], axis=1)
        return float(np.c_[digits, lower + upper].max(axis=1).sum() / (seen.sum() + 1))

    def _turn_upright(self) -> None:
        """A phone held flat may save a page sideways. Turn it if it then reads far better."""
        best, needed = self, self._legibility() + 0.12
        for turns in (1, 3, 2):
            other = copy(self)
            other.ink, other.turns = np.ascontiguousarray(np.rot90(self.ink, turns)), turns
            other._look()
            if other.traces and other._legibility() > max(needed, 0.7):
                best, needed = other, other._legibility()
        vars(self).update(vars(best))
        self.rgb = np.ascontiguousarray(np.rot90(self.rgb, self.turns))
        self.size = self.size[::-1] if self.turns % 2 else self.size

    def _letters(self, number: int, examples: Examples, charset: str | None, words: bool) -> list[Letter]:
        trace = self.traces[number]
        if not examples.latin:
            if number not in self._embedded:
                self._embedded[number] = any_script.find_candidates(trace, examples)
            return any_script.choose_letters(trace, self._embedded[number], examples, charset)
        frames = self.frames[number]
        if examples.labels and (first := spell(trace, frames, False)):
            if number not in self._embedded:
                self._embedded[number] = embed([trace.glyph(letter.points) for letter in first])
            frames = advise(frames, first, self._embedded[number], examples)
        return spell(trace, frames.only(charset) if charset else frames, words)


def check_charset(charset: str | None, examples: Examples) -> None:
    """Refuse characters that nothing can recognise."""
    if charset is None:
        return
    if not isinstance(charset, str) or not charset.strip():
        raise HcrkitError("the charset must be some characters, such as 0123456789; or leave it out")
    known = "".join([*examples.labels, *(CLASSES if examples.latin else " ")])
    if unknown := "".join(sorted(set(charset) - set(known))):
        raise HcrkitError(
            f"the reader does not know {unknown!r}; give examples of that, or take it out of the charset"
        )


def _without_scraps(lines: list[Line]) -> list[Line]:
    """Drop short, doubtful lines, which are stains and bits of drawing, unless they are all there is."""

    def is_scrap(line: Line) -> bool:
        letters = sum(character.isalnum() for character in line.text)
        if not letters:
            return len(line.characters) < 4 or line.confidence < 0.6
        return len(lines) > 1 and line.confidence < (0.7 if letters < 3 else 0.5 if letters < 6 else 0.3)

    return [line for line in lines if not is_scrap(line)]
