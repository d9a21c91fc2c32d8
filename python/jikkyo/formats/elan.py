"""ELAN's annotation format, EAF."""

import re
from dataclasses import dataclass
from itertools import groupby
from xml.parsers import expat

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath
from jikkyo.formats.tiers import Interval

_MOST_DEPTH = 64  # of tiers that refer to tiers


@dataclass
class _Annotation:
    tier: str
    attributes: dict[str, str]
    line: int
    text: str = ""


def is_eaf(text: str) -> bool:
    return text.lstrip().startswith("<") and "<ANNOTATION_DOCUMENT" in text[:2000]


def parse_eaf(text: str, path: AnyPath) -> dict[str, list[Interval]]:
    """The tiers by name. An annotation without times of its own has those of its parent."""
    document = _Document(path)
    document.parse(text)
    tiers: dict[str, list[Interval]] = {}
    for name, annotations in groupby(document.annotations.values(), lambda each: each.tier):
        labels = [Interval(*document.span(each), each.text, each.line) for each in annotations]
        # The parts into which a tier divides its parent share the parent's times.
        for _, same in groupby(labels, lambda label: (label.start, label.end)):
            first, *rest = same
            joined = " ".join(each.text for each in (first, *rest))
            tiers.setdefault(name, []).append(Interval(first.start, first.end, joined, first.line))
    return tiers


class _Document:
    def __init__(self, path: AnyPath) -> None:
        self.annotations: dict[str, _Annotation] = {}
        self._path, self._tier = path, ""
        self._slots: dict[str, float] = {}
        self._offset: float | None = None  # where in the media the annotations' time 0 is
        # Within a tier, the slot that precedes each, and the one that follows.
        self._links: tuple[dict[tuple[str, str], str], ...] = ({}, {})
        self._open: _Annotation | None = None
        self._in_value = False
        self._parser = expat.ParserCreate()

    def parse(self, text: str) -> None:
        parser = self._parser
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._characters
        parser.EndElementHandler = lambda name: setattr(self, "_in_value", False)
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        try:
            parser.Parse(text.lstrip(" \t\n"), True)
        except expat.ExpatError as error:
            cause = f"not valid XML: {expat.ErrorString(error.code)}. Save it again from ELAN."
            raise InputError(cause, self._path, error.lineno) from None

    def span(self, annotation: _Annotation) -> tuple[float, float]:
        owner: _Annotation | None = annotation
        for _ in range(_MOST_DEPTH):
            if owner and "ANNOTATION_REF" in owner.attributes:
                owner = self.annotations.get(owner.attributes["ANNOTATION_REF"])
        start, end = (self._time(owner, side) if owner else None for side in (0, 1))
        if start is None or end is None:
            cause = "this annotation has no time. Align it in ELAN, or remove it."
            raise InputError(cause, self._path, annotation.line)
        return start, end

    def _time(self, annotation: _Annotation, side: int) -> float | None:
        """A slot without a time stands for the nearest outer one that has."""
        slot = annotation.attributes.get(f"TIME_SLOT_REF{side + 1}", "")
        for _ in range(len(self._links[side]) + 1):
            if slot in self._slots:
                return self._slots[slot] + (self._offset or 0)
            if not (slot := self._links[side].get((annotation.tier, slot), "")):
                break
        return None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        line = self._parser.CurrentLineNumber
        if name == "HEADER" and attributes.get("TIME_UNITS", "milliseconds") != "milliseconds":
            raise InputError("its times are not milliseconds. Save it from ELAN.", self._path, line)
        if name == "MEDIA_DESCRIPTOR" and self._offset is None:
            self._offset = self._seconds(attributes.get("TIME_ORIGIN", "0"))
        elif name == "TIME_SLOT" and "TIME_VALUE" in attributes:
            self._slots[attributes.get("TIME_SLOT_ID", "")] = self._seconds(
                attributes["TIME_VALUE"]
            )
        elif name == "TIER":
            self._tier = attributes.get("TIER_ID", "")
        elif name in ("ALIGNABLE_ANNOTATION", "REF_ANNOTATION"):
            self._open = _Annotation(self._tier, attributes, line)
            key = attributes.get("ANNOTATION_ID", "")
            if self.annotations.setdefault(key, self._open) is not self._open:
                raise InputError(f"a second annotation has the id '{key}'.", self._path, line)
            first, last = (attributes.get(f"TIME_SLOT_REF{n}", "") for n in (1, 2))
            self._links[0][self._tier, last], self._links[1][self._tier, first] = first, last
        self._in_value = name == "ANNOTATION_VALUE"

    def _characters(self, text: str) -> None:
        if self._in_value and self._open:
            self._open.text += text

    def _seconds(self, milliseconds: str) -> float:
        if not re.fullmatch("[0-9]{1,10}", milliseconds.strip()):
            cause = f"'{milliseconds}' is not a number of milliseconds."
            raise InputError(cause, self._path, self._parser.CurrentLineNumber)
        return int(milliseconds) / 1000

    def _refuse_doctype(self, *declared: object) -> None:
        raise InputError("EAF has no DOCTYPE. Save it again from ELAN.", self._path)
