"""Stand-ins for a speech corpus and for background text, from built-in sentences."""

from pathlib import Path

import numpy as np

from jikkyo.base.files import write_lines
from jikkyo.base.parallel import Mapper
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, utterance_id, write_data_dir
from jikkyo.simulate.commentary import Line, disfluent
from jikkyo.simulate.htsvoice import Timbre
from jikkyo.simulate.moments import Match, Team
from jikkyo.simulate.phrases import (
    general_path,
    general_phrases,
    phrases_path,
    read_phrases,
    squad_size,
)
from jikkyo.simulate.settings import SimulationSettings, SpeechSettings
from jikkyo.simulate.small_talk import real_commentary
from jikkyo.simulate.studio import Crowd, Session, record
from jikkyo.simulate.voices import Voice
from jikkyo.simulate.wording import PhraseWriter
from jikkyo.sport.rules import Sport

# The announcer and the analyst have m3 and m1, so neither is in the corpus.
_ESPEAK_VARIANTS = ("m2", "f2", "m4", "f1", "m7", "f4", "m6", "f3", "m5")
_ROOM_SNR = (22.0, 35.0)
_GENERAL_SENTENCES, _SPORT_SENTENCES = 1500, 1500


def simulate_corpus(language: str, settings: SpeechSettings, out: Path, mapper: Mapper) -> None:
    """Synthesise a stand-in for a speech corpus.

    A Kaldi data directory: each speaker reads general sentences at leisure, in a quiet room.
    """
    phrases = general_phrases(language)
    sessions = []
    for number in range(settings.speakers):
        random = np.random.default_rng([settings.seed, number, 3])
        writer = PhraseWriter(phrases, random)
        texts = [writer.say("sentence") for _ in range(settings.sentences)]
        lines = tuple(Line(disfluent(text, phrases, random, 0.5), gap=0.1) for text in texts)
        room = Crowd(random.uniform(*_ROOM_SNR), (), "train", settings.seed)
        voices = {"normal": _speaker(language, number, random)}
        path = out / "audio" / f"speaker{number + 1:04d}.flac"
        sessions.append(
            Session(path, lines, voices, phrases.readings, room, (settings.seed, number))
        )
    recordings, utterances = {}, []
    timings = mapper.map("speak", record, [(session,) for session in sessions])
    for session, spans in zip(sessions, timings, strict=True):
        name = session.path.stem
        recordings[name] = AudioSource(session.path)
        for line, (start, end) in zip(session.lines, spans, strict=True):
            key = utterance_id(name, name, start)
            utterances.append(Utterance(key, name, name, start, round(end, 3), line.text))
    write_data_dir(out, DataDir(recordings, tuple(utterances)))
    # Paths from the folder itself let it be moved.
    write_lines(out / "wav.scp", [f"{name} audio/{name}.flac" for name in recordings])
    write_lines(out / "SOURCE.txt", ["Built-in sentences, read by a synthesiser."])


def simulate_text(sport: Sport, settings: SimulationSettings, out: Path) -> None:
    """Prose about the sport and about other things, one sentence a line.

    It names no player, and of any real commentary it has only what dev and test do not speak.
    """
    phrases = read_phrases(phrases_path(sport, settings.phrases), sport)
    random = np.random.default_rng([settings.seed, 4])
    sentences = list(real_commentary(settings.text, sport, phrases.language)["train"])
    if general_path(phrases.language).is_file():
        writer = PhraseWriter(general_phrases(phrases.language), random)
        sentences += [writer.say("sentence") for _ in range(_GENERAL_SENTENCES)]
    if "prose" in phrases.words | phrases.phrases:
        nobody = ("",) * squad_size(phrases)
        for _ in range(_SPORT_SENTENCES):
            teams = [Team(str(name), nobody) for name in random.permutation(phrases.teams)[:2]]
            match = Match(sport, phrases, teams, random)
            sentences.append(
                PhraseWriter(phrases, random, None, match.formulas).say("prose", match.now)
            )
    write_lines(out, filter(None, dict.fromkeys(sentences)))


def _speaker(language: str, number: int, random: np.random.Generator) -> Voice:
    size = random.uniform(-1, 1)  # a short vocal tract goes with a high voice
    timbre = Timbre(1 + 0.08 * size, random.uniform(-3, 3), random.uniform(0.8, 1.2))
    return Voice(
        language,
        pitch=4 * size + random.uniform(-2, 1),
        speed=random.uniform(0.95, 1.25),
        timbre=timbre,
        variant=_ESPEAK_VARIANTS[number % len(_ESPEAK_VARIANTS)],
    )
