"""The report's view of single errors: keywords confused, words changed, transcripts marked."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from jikkyo.report.runs import Run
from jikkyo.scoring.panels import Cell, ReportTable
from jikkyo.scoring.records import ScoredSet
from jikkyo.text.edit_distance import align, count_errors
from jikkyo.text.terms import Terms, keyword_errors

_CONFUSIONS = 25
_EXAMPLES = 20
_CHANGE_COLUMNS = (
    *("step", "utterances changed", "better", "worse", "word errors", "keyword errors"),
    *("pitches mended", "pitches spoilt"),
)
_TRANSCRIPTS = 1500  # utterances of a set that the page carries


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
        yield ReportTable(f"The largest changes either way, {step}", headings, shown)


def _changes(
    scored: ScoredSet, before: str, after: str, keywords: Terms
) -> Iterator[tuple[int, int, tuple[Cell, ...]]]:
    for (said, old), (_, new) in zip(scored.pairs(before), scored.pairs(after), strict=True):
        if old.words != new.words:
            words = [count_errors(said.words, h.words).errors for h in (old, new)]
            terms = [keyword_errors(said.words, h.words, keywords).errors for h in (old, new)]
            texts = tuple(" ".join(item.words) for item in (said, old, new))
            yield words[1] - words[0], terms[1] - terms[0], texts


def transcripts(scored: ScoredSet) -> dict[str, Any]:
    """For the page's script: each utterance's distinct alignments, and which one each system has.

    A word that is right is a string, and an error is [said, recognised].
    """
    size = len(scored.references)
    kept = {n * size // _TRANSCRIPTS for n in range(_TRANSCRIPTS)}
    utterances = []
    for number, row in enumerate(zip(*map(scored.pairs, scored.outputs), strict=True)):
        if number in kept:
            said, heard = row[0][0], [hypothesis.words for _, hypothesis in row]
            distinct = list(dict.fromkeys(heard))
            marked = [_marked(said.words, words) for words in distinct]
            utterances.append([said.id, marked, [distinct.index(words) for words in heard]])
    return {"systems": list(scored.outputs), "utterances": utterances, "total": size}


def _marked(reference: Sequence[str], hypothesis: Sequence[str]) -> list[object]:
    return [pair[0] if pair[0] == pair[1] else pair for pair in align(reference, hypothesis)]
