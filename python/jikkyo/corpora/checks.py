"""Whether the audio of a corpus is there and long enough, judged by headers alone."""

from collections import defaultdict
from collections.abc import Iterable

from jikkyo.base.errors import InputError
from jikkyo.features.audio import AudioInfo, probe
from jikkyo.formats.problems import Problems, report
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance

MAX_OVERSHOOT = 0.5  # seconds that an utterance may run past its recording, as in Kaldi


def check_audio(data: DataDir, problems: Problems = None) -> dict[str, float]:
    """The length in seconds of each utterance whose audio can be opened."""
    by_recording: defaultdict[str, list[Utterance]] = defaultdict(list)
    for utterance in data.utterances:
        by_recording[utterance.recording].append(utterance)
    seconds: dict[str, float] = {}
    for key, utterances in by_recording.items():
        try:
            info = probe(data.recordings[key])
        except InputError as error:
            report(problems, _error(str(error), utterances[0]) if utterances[0].origin else error)
        else:
            seconds |= _lengths(data.recordings[key], info, utterances, problems)
    return seconds


def _lengths(
    source: AudioSource, info: AudioInfo, utterances: Iterable[Utterance], problems: Problems
) -> dict[str, float]:
    seconds, late = {}, []
    for utterance in utterances:
        end = info.duration if utterance.end is None else utterance.end
        if max(utterance.start, end) > info.duration + MAX_OVERSHOOT:
            late.append(utterance)
        if (utterance.channel or 0) >= info.channels:
            cause = f"'{utterance.id}' is on channel {utterance.channel}, but {source} has"
            report(problems, _error(f"{cause} {info.channels}, counted from 0.", utterance))
        seconds[utterance.id] = max(min(end, info.duration) - utterance.start, 0.0)
    if late:
        first = min(late, key=lambda utterance: utterance.start)
        which = "this utterance does" if len(late) == 1 else f"{len(late)} utterances from here do"
        cause = f"{source} ends at {info.duration:.1f} s, before {which}."
        cure = "Check that the times are seconds, and that the recording is whole."
        report(problems, _error(f"{cause} {cure}", first))
    return seconds


def _error(cause: str, utterance: Utterance) -> InputError:
    return InputError(cause, *(utterance.origin or (utterance.id, None)))
