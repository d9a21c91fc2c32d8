"""From an audio file, a script file and a model folder to timed cues."""

import logging
from collections.abc import Callable
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.captions.script import read_script
from jikkyo.captions.settings import SyncSettings
from jikkyo.captions.sync import CaptionModel, Timing, synchronise
from jikkyo.features.audio import Recording, choose_audio, stream_audio
from jikkyo.formats.roster import name_terms, read_roster
from jikkyo.formats.subtitles import Cue
from jikkyo.model.folder import Model
from jikkyo.model.ready import ready_model
from jikkyo.text.language import guess_language

log = logging.getLogger(__name__)

_MOSTLY_FOUND = 0.7


def sync_files(
    audio: Recording | Path,
    script: Path,
    model: Model | None,
    roster: Path | None = None,
    force: bool = False,
    progress: Callable[[float], None] = lambda done: None,
) -> tuple[list[Cue], Timing]:
    """Time a script against an audio file.

    The cues as they were read, and their times. A mismatch is an error unless forced. Without a
    `model`, the ready one for the script's language is used.
    """
    cues = read_script(script)
    lines = [cue.text for cue in cues]
    written_in = guess_language(lines)
    model = model or ready_model(written_in or "en")
    code = model.manifest.language
    if written_in and (written_in == "ja") != (code == "ja"):
        cause = f"the script is in '{written_in}', and the model is for '{code}'."
        raise InputError(f"{cause} Give the model of a recipe in that language.", script)
    audio = choose_audio(audio, language=code)
    language = model.language(name_terms(read_roster(roster)) if roster else None)
    units = model.manifest.lexicon
    models = [*filter(None, map(model.acoustic_model, ("normal", "unadapted")))]
    caption_model = CaptionModel(
        model.front_end, models, language, units.silence_phone, units.units == "syllables"
    )
    blocks = stream_audio(audio, model.front_end.settings.mfcc.sample_rate)
    timing = synchronise(caption_model, blocks, lines, SyncSettings(), progress)

    shares = f"{timing.script_share:.0%} of it was found, in {timing.sound_share:.0%} of the sound"
    if not timing.matches:
        cause = f"this script does not match {audio}: {shares}."
        if not force:
            cure = (
                "Check that it is not a different recording's, and that the model suits the voice"
            )
            raise InputError(f"{cause} {cure}; --force writes evenly spread cues.", script)
        log.warning("%s: %s Every cue is a guess.", script, cause)
    elif timing.script_share < _MOSTLY_FOUND:
        log.warning("%s: only %s.", script, shares)
    return cues, timing
