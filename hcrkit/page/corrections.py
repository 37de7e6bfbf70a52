"""What a person has corrected stays corrected, whatever the next reading makes of it."""

from dataclasses import replace

from hcrkit.page.result import Character, Line, Word


def same_place(one: Character, other: Character) -> bool:
    """Do two characters' boxes mostly overlap?"""
    a, b = one.box, other.box
    width = min(a.right, b.right) - max(a.left, b.left)
    height = min(a.bottom, b.bottom) - max(a.top, b.top)
    larger = max((box.right - box.left) * (box.bottom - box.top) for box in (a, b))
    return width > 0 and width * height > 0.5 * larger


def corrected(lines: list[Line], corrections: list[tuple[Character, str]]) -> list[Line]:
    """Put each correction in place of the character that is now there. "" removes it."""

    def mend(character: Character) -> Character:
        texts = [text for wrong, text in corrections if same_place(wrong, character)]
        return replace(character, text=texts[-1], confidence=1.0) if texts else character

    mended = []
    for line in lines:
        words = [Word([c for c in map(mend, word.characters) if c.text]) for word in line.words]
        mended.append(Line([word for word in words if word.characters]))
    return [line for line in mended if line.words]
