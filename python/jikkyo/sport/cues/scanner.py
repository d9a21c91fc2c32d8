"""Finding phrases in a stream of units: the leftmost first, and of those the longest."""

from dataclasses import dataclass, field

from jikkyo.sport.cues.units import AHEAD, END, SPACE, Units

Piece = tuple[Units, int | None]  # a phrase and its number, or one other unit and None


@dataclass(slots=True)
class _Node:
    children: dict[str, "_Node"] = field(default_factory=dict)
    number: int | None = None
    length: int = 0  # the units that a match uses up, which leaves out those only looked at
    whole: bool = False


class Scanner:
    """A deterministic transducer, whose state is the units that may yet begin a longer phrase."""

    def __init__(self) -> None:
        self._root = _Node()

    def add(self, phrase: Units, number: int, *, whole: bool = False) -> int:
        """The number that the phrase now has: an earlier one stands."""
        units = [unit for unit in phrase if unit != SPACE]
        length = units.index(AHEAD) if AHEAD in units else len(units)
        node = self._root
        for unit in units:
            if unit != AHEAD:
                node = node.children.get(unit) or node.children.setdefault(unit, _Node())
        if node.number is None:
            node.number, node.length, node.whole = number, length, whole
        return node.number

    def scan(self, units: Units) -> tuple[list[Piece], Units]:
        """The pieces that are certain, and the units to put before the next ones."""
        pieces: list[Piece] = []
        start = 0
        while start < len(units):
            node, best = self._root, None
            walked: list[int] = []
            for index in range(start, len(units)):
                if units[index] == SPACE and walked:
                    continue
                if units[index] not in node.children:
                    break
                node = node.children[units[index]]
                walked.append(index)
                if node.number is not None and not (node.whole and len(walked) <= index - start):
                    best = node
            else:
                if node.children and units[-1] != END:
                    break
            stop = start + 1 if best is None else walked[best.length - 1] + 1
            pieces.append((units[start:stop], None if best is None else best.number))
            start = stop
        return pieces, units[start:]
