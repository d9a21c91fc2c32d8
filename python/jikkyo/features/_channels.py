"""Which channel of a recording to listen to. Channels are never mixed, since they may cancel."""

from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float32
from jikkyo.features.snr import estimate_snr

_DEAD = 1e-3  # a channel with less than this share of the loudest's power carries nothing
_CLEANER = 0.5  # dB of SNR by which another channel must beat the main one
_ALIKE = 0.9  # correlation of two waveforms above which they need no closer look
_LEAST_SECONDS = 2.0
_SYLLABLE = 5  # frames of the speech score
# The rises and falls of two channels' speech scores correlate by over 0.5 if one voice is on both,
# even at 0 dB, and by under 0.2 if not, even over one crowd.
_UNRELATED = 0.35
_CLEAR_SCORE, _SOME_SPEECH = 1.0, 0.05  # a speech score, and the share of frames that reach it


@dataclass(frozen=True)
class ChannelChoice:
    channel: int
    remark: str | None = None
    is_doubtful: bool = False  # the channels are not takes of one sound


def main_channel(channels: int) -> int:
    """The centre of surround sound, which carries the commentary, and otherwise the first."""
    return 2 if channels in (5, 6, 7, 8) else 0


def choose_channel(samples: Float32, rate: int) -> ChannelChoice:
    """The cleanest column of (samples, channels), or the main one if they say different things."""
    count = samples.shape[1]
    main = main_channel(count)
    if count == 1 or not len(samples):
        return ChannelChoice(main)
    power = samples.var(axis=0)
    alive = np.flatnonzero(power >= _DEAD * power.max()).tolist()
    snr = {n: estimate_snr(samples[:, n], rate) + _CLEANER * (n == main) for n in alive}
    best = max(snr, key=lambda n: snr[n])
    others = [n for n in alive if n != main] if main in alive else []
    if others and len(samples) >= _LEAST_SECONDS * rate:
        other = max(others, key=lambda n: snr[n])
        if choice := _if_unrelated(samples, rate, main, other):
            return choice
    why = "the main one" if best == main else "the cleanest"
    return ChannelChoice(best, f"of {count} channels, channel {best} is used, since it is {why}")


def _if_unrelated(samples: Float32, rate: int, main: int, other: int) -> ChannelChoice | None:
    """The choice if `other` has speech that `main` has not."""
    pair = samples[:, [main, other]].T
    if not pair.std(axis=1).all() or abs(np.corrcoef(pair[0], pair[1])[0, 1]) > _ALIKE:
        return None
    from jikkyo.features.voicing import Voicing  # SciPy is slow to import

    scores = np.array([Voicing(rate).push(channel).speech for channel in pair])
    main_speaks, other_speaks = (scores > _CLEAR_SCORE).mean(axis=1) >= _SOME_SPEECH
    changes = np.diff(scores[:, ::_SYLLABLE])
    if not other_speaks or (
        changes[0].any() and np.corrcoef(changes[0], changes[1])[0, 1] > _UNRELATED
    ):
        return None
    differ = f"channels {main} and {other} differ"
    if main_speaks:
        remark = f"{differ}, as two languages would; the main one, {main}, is used"
        return ChannelChoice(main, remark, is_doubtful=True)
    remark = f"{differ}; {other} is used, since {main} seems to have no speech"
    return ChannelChoice(other, remark, is_doubtful=True)
