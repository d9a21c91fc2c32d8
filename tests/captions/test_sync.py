from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.tones import LANGUAGE, RATE, caption_model, sentences, speak

from jikkyo.captions.phrases import phrases_of
from jikkyo.captions.placing import doubted_by_neighbours, place
from jikkyo.captions.settings import StudySettings, SyncSettings
from jikkyo.captions.study import panels
from jikkyo.captions.study.experiments import Study
from jikkyo.captions.study.programmes import Clip, clip_starts, samples_of
from jikkyo.captions.study.trials import Trial, run_trial, scripted, trials
from jikkyo.captions.sync import spoken_phrases, synchronise
from jikkyo.text.language import Language

SETTINGS = SyncSettings()
UNRELATED = [
    f"{who}は{where}に{what}"
    for who in ("猫", "医者", "隣の家族", "女王")
    for where in ("図書館", "冷蔵庫", "南の島", "病院", "屋根裏")
    for what in ("隠れました", "忘れ物をした", "入れなかった", "住みたいそうです")
]


@pytest.fixture(scope="module")
def clips():
    return [speak(text, seed) for seed, text in enumerate(sentences(18))]


@pytest.mark.parametrize("number", range(7))
def test_every_spoken_line_is_timed_whatever_else_happens(clips, number):
    result = run_trial(caption_model(), list(trials(clips, UNRELATED, 0))[number], SETTINGS)
    assert result.errors.max() <= 0.1 and np.median(result.errors) <= 0.02
    assert result.found.all() and not result.wrongly_found


def test_a_mute_hides_no_line(clips):
    rng = np.random.default_rng(0)
    parts = [clip.samples + rng.normal(0, 0.02, len(clip.samples)) for clip in clips[:4]]
    samples = np.concatenate([*parts[:2], np.zeros(4 * RATE), *parts[2:]]).astype(np.float32)
    timing = synchronise(caption_model(), [samples], [clip.text for clip in clips[:4]], SETTINGS)
    assert all(line.found for line in timing.lines)
    recording = caption_model().recording([samples], 3.0)
    assert len(recording.lively) * recording.shift > 0.7 * sum(map(len, parts)) / RATE


def test_another_recordings_script_has_no_confidence(clips):
    timing = synchronise(caption_model(), samples_of(clips[:10]), UNRELATED[::8], SETTINGS)
    assert not timing.matches
    assert [(line.found, line.confidence) for line in timing.lines] == [(False, 0)] * 10


def test_the_model_that_suits_the_voice_is_chosen(clips):
    (own,) = caption_model().systems
    gmms = own.model.gmms
    other = own.with_gmms(
        gmms.from_moments(gmms.weights, -gmms.means, gmms.variances, gmms.offsets)
    )
    recording = replace(caption_model(), systems=[other, own]).recording(samples_of(clips[:2]), 3.0)
    assert recording.model.system is own


def test_a_recording_may_begin_far_into_its_script(clips):
    trial = scripted("", clips[:5])
    script = [*((text, None) for text in UNRELATED * 2), *trial.script]
    result = run_trial(caption_model(), replace(trial, script=script), SETTINGS)
    assert result.matches and result.errors.max() <= 0.1 and not result.wrongly_found


def test_short_and_repeated_lines_are_found_by_their_order(clips):
    spoken = [clips[0], speak("はい"), clips[1], speak("はい"), clips[1], clips[1], clips[2]]
    result = run_trial(caption_model(), scripted("", spoken), SETTINGS)
    assert result.found.all() and result.errors.max() <= 0.1


@pytest.mark.parametrize("between", [0, 1])
def test_a_line_that_fits_two_places_is_flagged(clips, between):
    aside = [replace(speak("町へ、風が", 1), text=""), *[replace(clips[9], text="")] * between]
    spoken = [*clips[:3], *aside, speak("町へ、風が", 2), *clips[3:6]]
    result = run_trial(caption_model(), scripted("", spoken), SETTINGS)
    assert result.found.tolist() == [True] * 3 + [False] + [True] * 3


def test_a_line_whose_opening_was_not_said_is_flagged(clips):
    trial = scripted("", [*clips[:3], speak(f"図書館に隠れて、{clips[3].text}"), *clips[4:6]])
    script = list(trial.script)
    script[3] = f"冷蔵庫、{clips[3].text}", script[3][1]
    result = run_trial(caption_model(), replace(trial, script=script), SETTINGS)
    assert result.found.tolist() == [True] * 3 + [False] + [True] * 2


def test_a_line_may_be_a_paragraph_or_part_of_a_sentence(clips):
    starts = clip_starts(clips)
    script = [("。".join(clip.text for clip in clips[:16]), clips[0].onset)]
    script += [(each.phrase.text, starts[16] + each.start) for each in clips[16].phrases]
    script += [(clips[17].text, starts[17] + clips[17].onset)]
    assert run_trial(caption_model(), Trial("", clips, script), SETTINGS).errors.max() <= 0.1


@pytest.mark.parametrize("samples", [0, 100, 500, RATE * 3])
@pytest.mark.parametrize("lines", [["♪", "…"], ["はい", "♪", "いいえ"]])
def test_no_sound_or_no_words_still_gives_every_line_a_time(samples, lines):
    silence = Clip(np.zeros(samples, np.float32), RATE)
    timing = synchronise(caption_model(), samples_of([silence]), lines, SETTINGS)
    assert not timing.matches and len(timing.lines) == len(lines)


@given(st.lists(st.none() | st.tuples(st.floats(-1, 9), st.floats(0, 3)), min_size=1))
def test_cues_are_in_order_whatever_was_found(found):
    spans = [span and (span[0], sum(span)) for span in found]
    placed = place(spans, [20] * len(spans), 10.0)
    assert len(placed) == len(spans)
    assert all(0 <= start < end for start, end in placed)
    assert all(first[1] <= second[0] for first, second in pairwise(placed))


def test_a_missing_line_goes_between_its_neighbours_without_moving_them():
    first, missing, last = place([(1, 3), None, (3, 5)], [20] * 3, 10.0)
    assert (first[0], last) == (1, (3, 5))
    assert 2 <= missing[0] < missing[1] == 3


def test_phrases_are_bunsetsu_with_mecabs_other_readings():
    phrases = phrases_of("今日は投手が速い球を投げました。", LANGUAGE, 5)
    assert [phrase.text for phrase in phrases] == ["今日は", "投手が", "速い", "球を", "投げました"]
    phone_models = {"".join(sum(each, ())) for each in phrases[3].transcriptions}
    assert {"tamao", "kyuuo"} <= phone_models


def test_labels_and_described_sounds_are_not_listened_for():
    plain = spoken_phrases("打ちました", LANGUAGE, 1)
    assert spoken_phrases("実況：打ち\nました（歓声）♪", LANGUAGE, 1) == plain
    words = spoken_phrases("JOHN: what a\ngoal [cheers]", Language("en"), 1)
    assert [phrase.text for phrase in words] == ["what", "a", "goal"]


def test_the_papers_experiments(clips):
    study = Study(caption_model(), clips[:6], StudySettings(acoustic="tones", points=4))
    states, pairs = study.scoring_states(), study.several_pairs()
    assert all(found.rate(-40) == 100 for found in (states | pairs).values())
    assert (pairs["series"].rate(-3), pairs["series"].false_alarms(-3)) == (100, 0)
    for comparison, special, plain in [
        (study.misstatements(), "misstatement", "basic"),
        (study.unknown_words(), "unknown, 1 word", "basic, 1 word omitted"),
        (study.wrong_readings(), "multiple transcriptions", "basic, wrong"),
    ]:
        scores = {
            name: [each.score for each in found.outcomes] for name, found in comparison.items()
        }
        assert np.mean(scores[special]) > np.mean(scores[plain])
    table, plot = panels.comparison_panels("II", pairs)
    assert [row[0] for row in table.rows] == [curve.name for curve in plot.series] == list(pairs)


@pytest.mark.parametrize(
    ("spans", "phones", "doubted"),
    [
        ([(0, 2), (2, 4), (4, 6)], 10, set()),
        ([(0, 2), (2, 4), (2.1, 6)], 40, {1}),
        ([None, (2, 3), (9, 11), (11, 13)], 10, {1}),
        ([None, (2, 3), (9, 11), (11, 13)], 40, set()),
        ([None, (2, 3)], 10, set()),
        ([None, (8, 9), (9, 11), (11, 13)], 10, set()),
    ],
)
def test_a_line_that_is_overrun_or_adrift_is_doubted(spans, phones, doubted):
    sure = [span is not None for span in spans]
    assert doubted_by_neighbours(spans, sure, [phones] * len(spans)) == doubted
