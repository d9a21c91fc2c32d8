import pytest
from support.tones import LANGUAGE, caption_model, sentences, speak

from jikkyo.captions.calibration import Calibration
from jikkyo.captions.retrying import GapSearch
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.spotting import Hit, PieceSpotter
from jikkyo.captions.study.programmes import clip_starts, samples_of
from jikkyo.captions.sync import spoken_phrases, synchronise

SETTINGS = SyncSettings()


class Programme:
    """Sentences in a row, each one piece, and the finds that a perfect search would give."""

    def __init__(self, texts, pause=30):
        clips = [speak(text, seed, pause) for seed, text in enumerate(texts)]
        self.recording = caption_model().recording(samples_of(clips), SETTINGS.mean_seconds)
        pieces = [spoken_phrases(text, LANGUAGE, 1) for text in texts]
        phone_models = caption_model().phone_models(self.recording, SETTINGS.acoustic_scale)
        self.spotter = PieceSpotter(phone_models, pieces)
        self.calibration = Calibration(phone_models, pieces, SETTINGS.beam)
        sizes = [sum(len(phrase.phones) for phrase in piece) for piece in pieces]
        self.gaps = GapSearch(self.recording, self.spotter, sizes, SETTINGS)
        frames = self.recording.to_frames
        self.true = [
            Hit(n, frames(at + clip.onset), frames(at + clip.phrases[-1].end), 3.0 * sizes[n])
            for n, (clip, at) in enumerate(zip(clips, clip_starts(clips), strict=True))
        ]


def starts(finds):
    return {find.piece: find.start for find in finds}


def test_a_find_that_spread_over_its_neighbour_is_trimmed_back():
    programme = Programme(sentences(3), pause=0)
    recording, spotter, true = programme.recording, programme.spotter, programme.true[1]
    ratios = spotter.ratios(recording.features(0, recording.frames))
    (exact, *_) = spotter.spot(1, ratios, 0, SETTINGS.beam, 0.0)
    spread = Hit(1, true.start - 100, true.end + 100, exact.score)
    trimmed = spotter.trimmed(spread, ratios, 0, SETTINGS.beam)
    assert (trimmed.start, trimmed.end) == pytest.approx((true.start, true.end), abs=10)
    assert trimmed.score == spread.score


def test_a_short_word_found_in_the_wrong_place_does_not_close_a_gap():
    texts = sentences(5)
    programme = Programme([*texts[:3], "はい", *texts[3:]])
    true = programme.true
    early = Hit(3, true[1].end + 1, true[1].end + 20, true[3].score)
    path = [*true[:2], early, *true[4:]]
    found = [find for find, _ in programme.gaps.recalibrated(path, programme.calibration)]
    assert starts(found) == pytest.approx(starts(true[2:4]), abs=10)


def test_forcing_places_only_the_pieces_between_believed_finds():
    programme = Programme(sentences(5))
    true = programme.true
    found = [find for find, _ in programme.gaps.forced([true[0], true[1], true[4]])]
    assert starts(found) == pytest.approx(starts(true[2:4]), abs=10)


def test_a_script_of_two_lines_can_match():
    texts = sentences(2)
    clips = [speak(text, seed) for seed, text in enumerate(texts)]
    timing = synchronise(caption_model(), samples_of(clips), texts, SETTINGS)
    assert timing.script_share == 1 and all(line.found for line in timing.lines)
