"""The report's view of single errors: keywords confused, words changed, transcripts marked."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

from jikkyo.report.runs import Run
from jikkyo.scoring.panels import Cell, ReportTable
from jikkyo.scoring.records import Reference, ScoredSet
from jikkyo.text.edit_distance import align, count_errors
from jikkyo.text.terms import Terms, keyword_errors

_CONFUSIONS = 25
_EXAMPLES = 20
_CHANGE_COLUMNS = (
    *("step", "utterances changed", "better", "worse", "word errors", "keyword errors"),
    *("pitches mended", "pitches spoilt"),
)
_TRANSCRIPTS = 1500  # utterances of a set that the page carries


class MarkedText(str):
    """Words that the page shows with a CSS class each. In an export they are plain text."""

    marked: list[tuple[str, str]]

    def __new__(cls, words: Sequence[str], classes: Sequence[str]) -> Self:
        text = super().__new__(cls, " ".join(words))
        text.marked = list(zip(words, classes, strict=True))
        return text


def keyword_confusions(run: Run, scored: ScoredSet) -> Iterator[ReportTable]:
    """The commonest errors on keywords, counted for a few systems."""
    keywords = Terms(run.evaluation.keywords)
    fixed = [name for name in ("baseline", "paper", "best") if name in scored.outputs]
    systems = fixed if len(fixed) > 1 else list(scored.outputs)[-4:]
    counts = [_confusions(scored, system, keywords) for system in systems if keywords]
    total: Counter[tuple[str, str]] = sum(counts, Counter())
    if total:
        commonest = sorted(total, key=lambda pair: (-total[pair], pair))[:_CONFUSIONS]
        rows: list[tuple[Cell, ...]] = [(*p, *(count[p] for count in counts)) for p in commonest]
        note = f"The commonest {len(rows)} of {len(total)} kinds, from aligning all the words."
        title = f"Keyword confusions ({run.label(scored.name)})"
        yield ReportTable(title, ("said", "recognised as", *systems), tuple(rows), note)


def _confusions(scored: ScoredSet, system: str, keywords: Terms) -> Counter[tuple[str, str]]:
    return Counter(
        (word or "(nothing)", other or "(nothing)")
        for said, heard in scored.pairs(system)
        for word, other in align(keywords.join(said.words), keywords.join(heard.words))
        if word != other and (word in keywords or other in keywords)
    )


def situation_changes(run: Run, scored: ScoredSet) -> Iterator[ReportTable]:
    """What the situation pass changed.

    Each system with the pass, against `baseline` or else the last one before it without.
    """
    keywords = Terms(run.evaluation.keywords)
    rows: list[tuple[Cell, ...]] = []
    changes: list[tuple[int, int, tuple[Cell, ...]]] = []
    plain, step = None, ""
    for system in (s for s in run.evaluation.systems if s.name in scored.outputs):
        if not system.situation_pass:
            plain = plain if plain == "baseline" else system.name
        elif plain:
            step = f"{plain} → {system.name}"
            changes = list(_changes(scored, plain, system.name, keywords))
            words, terms = [c[0] for c in changes], [c[1] for c in changes]
            old, new = (scored.outputs[name].pitches for name in (plain, system.name))
            pitches = [b.right - a.right for a, b in zip(old, new, strict=False)]
            utterances = len(changes), sum(n < 0 for n in words), sum(n > 0 for n in words)
            mended, spoilt = pitches.count(1), pitches.count(-1)
            rows.append((step, *utterances, sum(words), sum(terms), mended, spoilt))
    if rows:
        note = "Better and worse go by word errors. A negative number is errors removed."
        yield ReportTable(f"Changes ({run.label(scored.name)})", _CHANGE_COLUMNS, tuple(rows), note)
    if changes:
        changes.sort(key=lambda change: (-abs(change[1]), -abs(change[0])))
        shown = tuple((*texts, words, terms) for words, terms, texts in changes[:_EXAMPLES])
        headings = ("said", "before", "after", "word errors", "keyword errors")
        note = "The words that changed are marked: green if right, and red and underlined if wrong."
        yield ReportTable(f"The largest changes either way, {step}", headings, shown, note)


def _changes(
    scored: ScoredSet, before: str, after: str, keywords: Terms
) -> Iterator[tuple[int, int, tuple[Cell, ...]]]:
    for (said, old), (_, new) in zip(scored.pairs(before), scored.pairs(after), strict=True):
        if old.words != new.words:
            words = [count_errors(said.words, h.words).errors for h in (old, new)]
            terms = [keyword_errors(said.words, h.words, keywords).errors for h in (old, new)]
            texts = (
                " ".join(said.words),
                _with_changes(old.words, new.words, said.words),
                _with_changes(new.words, old.words, said.words),
            )
            yield words[1] - words[0], terms[1] - terms[0], texts


def _with_changes(words: Sequence[str], other: Sequence[str], said: Sequence[str]) -> MarkedText:
    """`words`, marking those that `other` lacks as right or wrong."""
    changed = (word != twin for word, twin in align(words, other) if word is not None)
    right = (word == twin for twin, word in align(said, words) if word is not None)
    marks = zip(changed, right, strict=True)
    return MarkedText(words, [("right" if r else "wrong") if c else "" for c, r in marks])


def shown_references(scored: ScoredSet) -> list[Reference]:
    """Those that the page carries: all, or an even sample of a large set."""
    size = len(scored.references)
    kept = {n * size // _TRANSCRIPTS for n in range(_TRANSCRIPTS)}
    return [said for number, said in enumerate(scored.references) if number in kept]


def transcripts(
    scored: ScoredSet,
    label: str,
    clips: Mapping[str, str],
    system: str | None,
    against: str | None = None,
) -> dict[str, Any]:
    """For the page's script: each utterance's distinct alignments, and which one each system has.

    A word that is right is a string, and an error is [said, recognised]. The view opens on
    `system`, compared with `against`.
    """
    shown = replace(scored, references=tuple(shown_references(scored)))
    utterances = []
    for row in zip(*map(shown.pairs, shown.outputs), strict=True):
        said, heard = row[0][0], [hypothesis.words for _, hypothesis in row]
        distinct = list(dict.fromkeys(heard))
        marked = [_marked(said.words, words) for words in distinct]
        clip = clip_name(clips[said.id]) if said.id in clips else None
        utterances.append([said.id, marked, [distinct.index(words) for words in heard], clip])
    return {
        "set": label,
        "systems": list(scored.outputs),
        "opening": [system, against],
        "utterances": utterances,
        "total": len(scored.references),
    }


def clip_name(clip: str) -> str:
    """By its content, so that a page carries a clip once however many runs have it."""
    return hashlib.sha256(clip.encode()).hexdigest()[:12]


def _marked(reference: Sequence[str], hypothesis: Sequence[str]) -> list[object]:
    return [pair[0] if pair[0] == pair[1] else pair for pair in align(reference, hypothesis)]
