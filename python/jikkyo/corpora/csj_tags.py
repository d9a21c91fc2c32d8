"""CSJ's transcription tags, which nest, open inside words, and span rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath, fold

MAX_NESTING = 32

# What divides a tag's alternatives, and the one that is kept. Other tags keep all their content.
_CHOICES = {
    "?": (",", 0),  # rival guesses: the first
    "W": (";", 1),  # slurred; intended
    "B": (";", 0),  # misread; correct
    "K": (";", 1),  # kana; kanji
    "A": (";", 1),  # kana; Latin letters. For kanji; digits, see `_Tag.kept`.
}
_TOKEN = re.compile(
    r"\((?P<tag>\?|D2|[^\s()<>;,])\s?|(?P<noise><[^<>()]*>)|[^()<>;,]+|.", re.DOTALL
)

_Piece = tuple[int, str]  # row, text


@dataclass
class _Tag:
    name: str
    row: int
    alternatives: list[list[_Piece]] = field(default_factory=lambda: [[]])

    def kept(self) -> int:
        if len(self.alternatives) == 1:
            return 0
        return 0 if self._is_number() else _CHOICES[self.name][1]

    def content(self) -> list[_Piece]:
        """A number's point is said, as テン, and so becomes a word."""
        pieces = self.alternatives[self.kept()]
        if not self._is_number():
            return pieces
        return [(row, re.sub("[.．]", "点", text)) for row, text in pieces]

    def _is_number(self) -> bool:
        spelling = fold("".join(text for pieces in self.alternatives[1:] for _, text in pieces))
        return self.name == "A" and bool(spelling) and not re.search("[A-Za-z]", spelling)


def strip_tags(
    rows: Sequence[str], lines: Sequence[int], path: AnyPath
) -> tuple[list[str], set[int]]:
    """Each row of one speaker without tags, and the rows that run on into the next.

    A row runs on if a tag that spans it keeps a later alternative, whose text cannot be shared out
    among the rows: `(A ディー`, `エイチ;ＤＨ)` is the one word ＤＨ.
    """
    stack = [_Tag("", 0)]
    run_on: set[int] = set()
    for row, text in enumerate(rows):
        for token in _TOKEN.finditer(text):
            top = stack[-1]
            if token["tag"]:
                if len(stack) > MAX_NESTING:
                    raise InputError(f"tags nest more than {MAX_NESTING} deep.", path, lines[row])
                stack.append(_Tag(token["tag"], row))
            elif token[0] == ")" and len(stack) > 1:
                stack.pop()
                stack[-1].alternatives[-1] += top.content()
                if top.kept():
                    run_on.update(range(top.row, row))
            elif token[0] in "()<>":
                raise InputError(f"'{token[0]}' belongs to no tag. Correct it.", path, lines[row])
            elif top.name in _CHOICES and token[0] == _CHOICES[top.name][0]:
                top.alternatives.append([])
            elif not token["noise"]:
                top.alternatives[-1].append((row, "".join(token[0].split())))
    if len(stack) > 1:
        cause = f"the tag ({stack[-1].name} that opens here is never closed. Add its bracket."
        raise InputError(cause, path, lines[stack[-1].row])
    plain = [""] * len(rows)
    for row, text in stack[0].alternatives[0]:
        plain[row] += text
    return plain, run_on
