"""Moving a lattice's word labels to the boundaries of the words, with the help of the lexicon."""

import logging
from contextlib import suppress

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.lattice import Lattice, tidy
from jikkyo.kaldi.ragged import offsets_of, row_indices
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.search.boundaries import Arcs, Lexicon, cut_at_words, make_cuts
from jikkyo.search.determinise import determinise_lattice
from jikkyo.search.paths import best_path

_log = logging.getLogger(__name__)
_GROWTH = (8, 64)  # room for this many times the lattice's arcs, tried in turn
_SCALE, _WIDE_BEAM = 1 / 12, 10.0


class WordAligner:
    """Makes each arc one word with its own frames, or silence. Paths keep their total costs."""

    def __init__(self, lang: Lang, transitions: TransitionModel) -> None:
        variants = [lang.pronunciations.get(word, ()) for word in range(len(lang.words))]
        variants[0] = ((lang.optional_silence,),)
        spellings = [spelling for word in variants for spelling in word]
        self._lexicon = Lexicon(
            offsets_of([len(word) for word in variants]),
            offsets_of([len(spelling) for spelling in spellings]),
            np.array([phone for spelling in spellings for phone in spelling], np.int32),
            transitions.phone,
            np.where(transitions.is_final, transitions.self_loop_id[transitions.tuple_index], -1),
        )
        self._starts_silent = np.array(
            [any(spelling[0] == lang.optional_silence for spelling in word) for word in variants]
        )
        self._starts_silent[0] = False

    def align(self, lattice: Lattice) -> Lattice:
        """A lattice that does not fit the lexicon comes back as it is, with a warning."""
        if lattice.is_empty:
            return lattice
        if lattice.word.max(initial=0) >= len(self._starts_silent) or (
            lattice.transition_ids.max(initial=0) >= len(self._lexicon.phone_of_id)
        ):
            raise InputError("a lattice has words or transition ids that the model does not have")
        aligned = self._keeping_best_path(lattice)
        if aligned is None:  # a state-level lattice has too many paths to follow
            with suppress(ValueError):
                room = 4 * lattice.num_arcs + 1024
                aligned = self._keeping_best_path(
                    determinise_lattice(lattice, _SCALE, _WIDE_BEAM, room)
                )
        if aligned is None:
            _log.warning("a lattice does not fit the lexicon, so its word times are approximate")
        return aligned or lattice

    def _keeping_best_path(self, lattice: Lattice) -> Lattice | None:
        best = _best_cost(lattice)
        for allow_partial in (False, True):  # speech that is cut off ends inside a word
            aligned = self._cut(lattice, allow_partial)
            if aligned is None or _best_cost(aligned) <= best + 1e-2 + 1e-6 * abs(best):
                return aligned
        return None

    def _cut(self, lattice: Lattice, allow_partial: bool) -> Lattice | None:
        arcs = Arcs(
            lattice.arc_offsets(),
            lattice.target,
            lattice.word,
            np.column_stack([lattice.graph_cost, lattice.acoustic_cost]),
            lattice.id_offsets,
            lattice.transition_ids,
            np.column_stack([lattice.final_graph_cost, lattice.final_acoustic_cost]),
        )
        silent_words = bool(self._starts_silent[lattice.word].any())
        for growth in _GROWTH:
            cuts = make_cuts(lattice, growth)
            num_states, count = cut_at_words(arcs, self._lexicon, silent_words, allow_partial, cuts)
            if count < 0:
                continue
            found, finals = cuts.arcs[:count], cuts.states[:num_states]
            draft = Lattice(
                source=found["source"],
                target=found["target"],
                word=found["word"],
                graph_cost=found["graph"],
                acoustic_cost=found["acoustic"],
                id_offsets=offsets_of(found["length"]),
                transition_ids=cuts.pool[row_indices(found["first"], found["length"])],
                final_graph_cost=finals["graph"],
                final_acoustic_cost=finals["acoustic"],
            )
            return tidy(draft)
        return None


def _best_cost(lattice: Lattice) -> float:
    best = best_path(lattice, 1 / _SCALE)
    return best.graph_cost + _SCALE * best.acoustic_cost
