"""Where an utterance ends, by any detector's scores."""

from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float32, Int64


@dataclass(frozen=True)
class Endpointer:
    """In frames: the pause that ends an utterance, the margin after it, and its greatest length."""

    pause: int
    margin: int
    longest: int

    def end(self, scores: Float32, active: Int64, is_last: bool) -> int | None:
        """Of the utterance that `scores` begin with, if that can be told yet.

        `active` are the frames above the threshold. One that is too long ends at its weakest point.
        """
        known = len(scores)
        following = np.append(active[1:], known + self.pause * is_last)
        before_pause = active[following - active > self.pause]
        if len(before_pause) and before_pause[0] + self.pause < self.longest:
            return min(int(before_pause[0]) + 1 + self.margin, known)
        if known >= self.longest:
            earliest = self.longest // 3
            return earliest + int(scores[earliest : self.longest].argmin())
        return known if is_last else None
