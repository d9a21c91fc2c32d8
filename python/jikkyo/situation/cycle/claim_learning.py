"""Finding the phrases in which someone's own wording gives the situation away.

A number that keeps equalling a variable is tied to it, as in `#3` or `B2 S1`. So is a phrase that
reports nothing and nearly always comes at one value, such as the words that bring in a batter.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

from jikkyo.situation.examples import Example
from jikkyo.sport.cues.templates import DIGITS, escape
from jikkyo.sport.cues.units import BREAK, END, SPACE, START, Units, text_units
from jikkyo.sport.cues.vocabulary import CueVocabulary, compile_cues
from jikkyo.sport.expressions import Value
from jikkyo.sport.schema import CueRules

_Fact = tuple[str, Literal["before", "after"]]
_Facts = dict[_Fact, Value]

_FEWEST, _PRECISION, _MOST_CUES, _MOST_EXAMPLES = 20, 0.95, 20, 8000
_NUMBERS = {text: number for number, text in DIGITS.items()}


def learn_claims(vocabulary: CueVocabulary, examples: Sequence[Example]) -> tuple[CueRules, ...]:
    sport = vocabulary.sport
    names = [*sport.variables, *sport.rules.derived]
    examples = [example for example in examples if len(example.outcomes) < 2][:_MOST_EXAMPLES]
    facts: list[_Facts] = [
        {(name, "before"): sport.value(example.states[0], name) for name in names}
        | {(name, "after"): sport.value(example.states[-1], name) for name in names}
        for example in examples
    ]
    runs = [list(_unexplained(vocabulary, example.text)) for example in examples]
    quiet = [not example.outcomes for example in examples]
    followed = [name for name in names if not sport.scope[name].reads & sport.tallies]
    numbered = tuple(islice(_numbered(runs, facts), _MOST_CUES))
    if numbered:
        vocabulary = compile_cues(sport, vocabulary.language, vocabulary.rules + numbered)
        runs = [list(_unexplained(vocabulary, example.text)) for example in examples]
    return (*numbered, *islice(_fixed(runs, facts, quiet, followed), _MOST_CUES))


def _unexplained(vocabulary: CueVocabulary, text: str) -> Iterator[Units]:
    """The runs of units between the cues that are already known."""
    run: list[str] = []
    for units, cue in vocabulary.scanner.scan((START, *text_units(text), END))[0]:
        if cue is None:
            run += (unit for unit in units if unit != SPACE)
        else:
            yield tuple(run)
            run = []
    yield tuple(run)


def _numbered(runs: Sequence[Sequence[Units]], facts: Sequence[_Facts]) -> Iterator[CueRules]:
    uses: dict[tuple[Units, Units], list[tuple[tuple[int, int, int], Value]]] = defaultdict(list)
    for row, row_runs in enumerate(runs):
        for part, run in enumerate(row_runs):
            for at in (at for at, unit in enumerate(run) if unit in _NUMBERS):
                sides = ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (1, 2))
                for left, right in dict.fromkeys(
                    (run[max(at - a, 0) : at], run[at + 1 : at + 1 + b]) for a, b in sides
                ):
                    if (left or right) and not any(unit in _NUMBERS for unit in left + right):
                        uses[left, right].append(((row, part, at), _NUMBERS[run[at]]))
    covered: set[tuple[int, int, int]] = set()
    for (left, right), found in sorted(uses.items(), key=lambda item: -len(item[1])):
        new = [use for use in found if use[0] not in covered]
        if len(new) < _FEWEST or Counter(n for _, n in new).most_common(1)[0][1] > 0.8 * len(new):
            continue
        hits = Counter(f for (row, *_), n in found for f, value in facts[row].items() if value == n)
        for (name, timing), count in hits.most_common(1):
            if count >= 0.75 * len(found):
                covered.update(place for place, _ in found)
                ahead = "/" + escape(" ".join(right)) if right else ""
                say = f"{escape(' '.join(left))} {{digits:{name}}} {ahead}".strip()
                yield CueRules(say=(say,), timing=timing)


def _fixed(
    runs: Sequence[Sequence[Units]],
    facts: Sequence[_Facts],
    quiet: Sequence[bool],
    names: Sequence[str],
) -> Iterator[CueRules]:
    rows_of: dict[Units, set[int]] = defaultdict(set)
    for row, row_runs in enumerate(runs):
        for run in row_runs:
            for phrase in (run[at : at + n] for n in (3, 2, 1) for at in range(len(run) - n + 1)):
                if len("".join(phrase)) > 1 and not {START, END, BREAK} & set(phrase):
                    rows_of[phrase].add(row)
    usual = Counter((name, row[name, "after"]) for row in facts for name in names)
    covered: set[int] = set()
    for phrase, rows in sorted(rows_of.items(), key=lambda item: (-len(item[1]), -len(item[0]))):
        if len(rows - covered) < _FEWEST or sum(quiet[row] for row in rows) < _PRECISION * len(
            rows
        ):
            continue
        values = Counter((name, facts[row][name, "after"]) for row in rows for name in names)
        steady = [claim for claim, n in values.items() if n >= _PRECISION * len(rows)]
        rarest = min(steady, key=usual.__getitem__, default=None)
        if rarest and usual[rarest] < 0.5 * len(facts):
            name, value = rarest
            covered |= rows
            state = {name: value if isinstance(value, str) else int(value)}
            yield CueRules(say=(escape(" ".join(phrase)),), state=state, timing="after")
