"""Networks of HMM states, put together from phrases, pauses and garbage."""

from collections.abc import Sequence
from math import log
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float64, Int32, Int64
from jikkyo.captions.phone_models import ANY_PHONE, PhoneModels
from jikkyo.captions.phrases import Phrase

JUNCTION = -1


class StateNetwork(NamedTuple):
    """A state emits the better of its two score rows, or is a `JUNCTION`, which takes no time.

    The two rows are the state's context with and without a pause beside its phrase. Arcs are
    sorted by target. An arc into a junction comes from an emitting state or an earlier junction.
    """

    rows: Int32  # [states, 2]
    first_arc: Int32  # [states + 1]
    sources: Int32
    weights: Float64  # natural logarithms

    def reversed(self, last: Int64) -> "StateNetwork":
        """Every arc turned round, with one more junction that leads to the `last` states."""
        size = len(self.rows)
        sources = np.repeat(np.arange(size + 1), [*np.diff(self.first_arc), len(last)])
        rows = np.vstack([self.rows, np.full((1, 2), JUNCTION, np.int32)])
        weights = np.append(self.weights, np.zeros(len(last)))
        return _network(rows, sources, np.append(self.sources, last), weights)


def _network(rows: Int32, sources: Int64, targets: Int64, weights: Float64) -> StateNetwork:
    order = np.argsort(targets, kind="stable")
    first_arc = np.searchsorted(targets[order], np.arange(len(rows) + 1)).astype(np.int32)
    return StateNetwork(rows, first_arc, sources[order].astype(np.int32), weights[order])


class Builder:
    """Puts a `StateNetwork` together.

    Each method adds a part after the state `entry`, and returns the state at its end.
    """

    def __init__(self, phone_models: PhoneModels) -> None:
        self.phone_models = phone_models
        # For each state: left and right phone as read on, then with pauses; phone, class, row.
        self._states: list[tuple[int, int, int, int, int, int, int]] = []
        self._arcs: list[tuple[int, int, float]] = []
        self.start = self.junction()

    def __len__(self) -> int:
        return len(self._states)

    def junction(self, *entries: int) -> int:
        return self.join([(entry, 0.0) for entry in entries])

    def join(self, entries: Sequence[tuple[int, float]]) -> int:
        """A junction that is reached from each state with its log weight."""
        junction = self.state(JUNCTION)
        self._arcs += [(entry, junction, weight) for entry, weight in entries]
        return junction

    def state(self, row: int) -> int:
        self._states.append((ANY_PHONE, ANY_PHONE, ANY_PHONE, ANY_PHONE, 0, 0, row))
        return len(self) - 1

    def arc(self, source: int, target: int, weight: float = 0.0) -> None:
        self._arcs.append((source, target, weight))

    def also_from(self, junction: int, earlier: int) -> None:
        """Close a loop: the emitting states that follow `earlier` may follow `junction` too."""
        self._arcs += [(junction, b, weight) for a, b, weight in self._arcs if a == earlier]

    def pause(self, entry: int) -> int:
        return self.join(self._phone([(entry, 0.0)], self.phone_models.silence))

    def optional_pause(self, entry: int) -> int:
        """The paper's null arc beside a pause model, for a breath."""
        return self.join([(entry, log(0.5)), (self.pause(entry), log(0.5))])

    def garbage(self, entry: int, silence: bool = True) -> int:
        """One phone or more, each as likely as any other."""
        phones = [*self.phone_models.speech_phones, *[self.phone_models.silence] * silence]
        firsts, exits = [], []
        for phone in phones:
            firsts.append(len(self))
            exits += self._phone([(entry, -log(len(phones)))], phone)
        end = self.join(exits)
        self._arcs += [(end, first, -log(len(phones))) for first in firsts]
        return end

    def unknown_word(self, entry: int) -> int:
        return self.garbage(entry, silence=False)

    def phrase(self, entry: int, phrase: Phrase, before: int, after: int) -> int:
        """Its transcriptions in parallel and equally likely, between two neighbouring phones.

        Garbage takes the place of a word that cannot be read.
        """
        ends, silence = [], self.phone_models.silence
        for transcription in phrase.transcriptions:
            phones = self.phone_models.phone_ids(transcription)
            read_on, paused = [before, *phones, after], [silence, *phones, silence]
            exits = [(entry, -log(len(phrase.transcriptions)))]
            for n, phone in enumerate(phones):
                if phone == ANY_PHONE:
                    exits = [(self.unknown_word(self.join(exits)), 0.0)]
                else:
                    contexts = (read_on[n], read_on[n + 2], paused[n], paused[n + 2])
                    exits = self._phone(exits, phone, contexts)
            ends += exits
        return self.join(ends)

    def neighbours(self, phrases: Sequence[Phrase]) -> list[tuple[int, int]]:
        """The phone before and the phone after each phrase of a sequence."""
        ids = [self.phone_models.phone_ids(phrase.transcriptions[0]) for phrase in phrases]
        edged = [[ANY_PHONE], *ids, [ANY_PHONE]]
        return [(edged[n][-1], edged[n + 2][0]) for n in range(len(phrases))]

    def finish(self) -> StateNetwork:
        states = np.array(self._states, np.int32)
        rows = np.repeat(states[:, 6:], 2, axis=1)
        in_words = np.flatnonzero(states[:, 4])
        both = states[in_words][:, [0, 4, 1, 5, 6, 2, 4, 3, 5, 6]].reshape(-1, 5)
        found = self.phone_models.rows_in_context(both[:, :3], both[:, 3], both[:, 4])
        rows[in_words] = found.reshape(-1, 2)
        sources, targets, weights = map(np.array, zip(*self._arcs, strict=True))
        return _network(rows, sources, targets, weights)

    def _phone(
        self,
        entries: Sequence[tuple[int, float]],
        phone: int,
        contexts: tuple[int, int, int, int] = (ANY_PHONE,) * 4,
    ) -> list[tuple[int, float]]:
        """Add a phone's HMM, and return the ways out of it."""
        hmm, first = self.phone_models.hmms[phone], len(self)
        size = len(hmm.pdf_classes)
        for pdf_class, row in zip(hmm.pdf_classes, hmm.general_rows, strict=True):
            self._states.append((*contexts, phone, pdf_class, row))
        self._arcs += [(entry, first, weight) for entry, weight in entries]
        self._arcs += [(first + a, first + b, weight) for a, b, weight in hmm.arcs if b < size]
        return [(first + a, weight) for a, b, weight in hmm.arcs if b == size]
