from dataclasses import replace

import pytest

from jikkyo.broadcast.untagged.selection import Guess, by_confidence, by_game
from jikkyo.kaldi.lattice_io import read_lattices
from jikkyo.situation.lattices import UtteranceLattices, Word
from jikkyo.situation.passes import Recognised
from jikkyo.situation.settings import Weights
from jikkyo.sport.timeline import Entry

WORDS = ["<eps>", "pitch", "ball", "foul"]
IDS = {word: number for number, word in enumerate(WORDS)}


@pytest.fixture
def utterance(tmp_path):
    """`pitch` is certain. Then `ball` leads `foul` by one nat."""
    arcs = ["0 1 1 0,0,1_1", "1 2 2 1,0,1_1_1", "1 2 3 2,0,1_1_1", "2 0,0,"]
    (tmp_path / "lat").write_text("\n".join(["u", *arcs, "", ""]))
    return UtteranceLattices("u", 10.0, 10.05, dict(read_lattices(tmp_path / "lat"))["u"])


def test_confidence_keeps_only_words_with_no_near_rival(utterance):
    assert by_confidence(utterance, WORDS, Weights()) == Guess(
        ["pitch", "ball"], [(0, 2), (2, 5)], [True, False]
    )


@pytest.mark.parametrize(
    ("changes", "kept"),
    [
        ({"confidence": 0.95}, [True, True]),
        ({"confidence": 0.7}, [True, False]),
        ({"confidence": 0.3}, [False, False]),
        ({"inferred": ("foul",)}, [False, False]),
        ({"events": ()}, [True, False]),
    ],
)
def test_the_game_overrules_confidence_in_plays(utterance, changes, kept):
    words = Word("pitch", 10.0, 10.02, "normal"), Word("foul", 10.02, 10.05, "normal")
    followed = Recognised("u", replace(Entry(10.0, 10.05, "", ("foul",)), **changes), words)
    assert by_game(utterance, followed, IDS, Weights(), 0.01).kept == kept


def test_a_doubtful_word_takes_the_pauses_beside_it():
    guess = Guess("abc", [(5, 10), (14, 20), (23, 30)], [True, False, False])
    assert guess.unsure_spans() == [slice(10, 23), slice(20, None)]
