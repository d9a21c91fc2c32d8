"""Broadcasts of sports news with their manuscripts, as a games folder without events.

Each day has a programme that is read and one that is spontaneous. As in the test sets of the
sports-news paper, 41% of the first's sentences are in that day's manuscripts, and 12% of the
second's.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_lines
from jikkyo.base.parallel import Mapper
from jikkyo.base.resources import resource
from jikkyo.formats.background import Passage, read_background, write_manuscripts
from jikkyo.formats.documents import read_yaml, validate_settings
from jikkyo.formats.games import SPLITS
from jikkyo.formats.roster import Player, write_roster
from jikkyo.simulate.commentary import Line, disfluent
from jikkyo.simulate.fixtures import OPENING_DAY, hours_after
from jikkyo.simulate.folder import write_broadcast
from jikkyo.simulate.moments import Moment
from jikkyo.simulate.phrases import with_general
from jikkyo.simulate.schema import Phrases
from jikkyo.simulate.settings import NewsSettings
from jikkyo.simulate.studio import Crowd, Session, record
from jikkyo.simulate.voices import booth, check_voice
from jikkyo.simulate.wording import PhraseWriter

LANGUAGE = "ja"

_FROM_MANUSCRIPTS = {"read": 0.41, "spontaneous": 0.12}
_HASTE = {"read": 1.0, "spontaneous": 1.2}  # fillers and pauses take back part of it
_NAMES_A_DAY = 5  # from the archive, and as many again that are new
_BEFORE, _AFTER, _ARCHIVE = (-11.5, -0.2), (0.5, 5.0), (-24.0 * 365, -24.0)  # hours from a start
_LATE_SENTENCES = 5
_SPEAKABLE = re.compile(r"[ぁ-ヶー一-鿿々0-9、・]{11,69}[ぁ-ん]")  # not a headline or a date
_WORD_GAP = re.compile(r"(?<=[^\x00-\x7f]) | (?=[^\x00-\x7f])")


@dataclass(frozen=True)
class _Day:
    split: str
    starts_at: datetime
    manuscripts: Sequence[str]
    unscripted: dict[str, Sequence[str]]  # for each style, sentences that no manuscript has
    late: Sequence[str]  # written after the broadcast
    names: Sequence[str] = ()


def check_news(settings: NewsSettings) -> list[Path]:
    """Refuse what cannot be simulated, before any long work. Returns the files that are read."""
    voice = booth(LANGUAGE, settings.voice)["normal"]
    check_voice(voice)
    return [*settings.text, *settings.other_text, *filter(None, [voice.path])]


def simulate_news(settings: NewsSettings, out: Path, mapper: Mapper) -> None:
    """Write a folder of synthetic news broadcasts and their manuscripts into `out`."""
    check_news(settings)
    path = resource("conf", "phrases", "news", f"{LANGUAGE}.yaml")
    phrases = with_general(validate_settings(Phrases, read_yaml(path), path))
    random = np.random.default_rng([settings.seed, 5])
    sports = _sentences(settings.text)
    archive, days = _real(settings, sports) if sports else _built_in(settings, phrases, random)
    if settings.other_text:
        taken = set(sports)  # all the news holds the sports news, and so what will be broadcast
        other = [text for text in _sentences(settings.other_text) if text not in taken]
    else:
        writer = PhraseWriter(phrases, random)
        other = [writer.say(("other", "sentence")[n % 2]) for n in range(settings.other_news)]

    def dated(
        texts: Sequence[str], label: str, start: datetime, hours: tuple[float, float]
    ) -> Iterator[Passage]:
        return (Passage(t, label, hours_after(start, random.uniform(*hours))) for t in texts)

    passages = [*dated(archive, "sports", OPENING_DAY, _ARCHIVE)]
    passages += dated(other, "general", OPENING_DAY, _ARCHIVE)
    programmes = []
    for day in days:
        passages += dated(day.manuscripts, "sports", day.starts_at, _BEFORE)
        passages += dated(day.late, "sports", day.starts_at, _AFTER)
        programmes += [(day, _programme(day, style, phrases, settings, out)) for style in _HASTE]
    timings = mapper.map("speak", record, [(session,) for _, session in programmes])
    for (day, session), spans in zip(programmes, timings, strict=True):
        write_broadcast(session.path, session.lines, spans, day.starts_at)
        if day.names:
            players = (Player(name, phrases.names[name], None) for name in day.names)
            write_roster(session.path.with_suffix(".roster.tsv"), players)
    write_manuscripts(out / "manuscripts.tsv", sorted(passages, key=lambda p: str(p.time)))
    copy = ", ".join(path.name for path in settings.text) or "built-in sentences"
    write_lines(out / "SOURCE.txt", [f"Simulated news from {copy}. All speech is synthetic."])


def _calendar(settings: NewsSettings) -> list[tuple[str, datetime, int]]:
    """Each day's split, its time, and how many sentences a programme has."""
    sizes = [(split, getattr(settings, split)) for split in SPLITS]
    days = [(split, size.sentences) for split, size in sizes for _ in range(size.days)]
    return [
        (split, hours_after(OPENING_DAY, 24 * n), count) for n, (split, count) in enumerate(days)
    ]


def _built_in(
    settings: NewsSettings, phrases: Phrases, random: np.random.Generator
) -> tuple[list[str], list[_Day]]:
    def write(pool: str, count: int, names: Sequence[str], split: str) -> list[str]:
        writer = PhraseWriter(phrases, random, split)
        pairs = (map(str, random.choice(names, 2, replace=False)) for _ in range(count))
        people = (dict(zip(("player", "rival"), pair, strict=True)) for pair in pairs)
        return [writer.say(pool, Moment(people=pair)) for pair in people]

    thirds = {split: list(phrases.names)[n :: len(SPLITS)] for n, split in enumerate(SPLITS)}
    days = []
    for split, starts_at, count in _calendar(settings):
        drawn = (random.choice(thirds[s], _NAMES_A_DAY, replace=False) for s in ("train", split))
        names = list(dict.fromkeys(str(name) for group in drawn for name in group))
        manuscripts = write("report", settings.manuscripts, names, split)
        unscripted: dict[str, Sequence[str]] = {
            "read": write("report", count, names, split),
            "spontaneous": write("remark", count, names, split),
        }
        late = write("report", _LATE_SENTENCES, names, split)
        days.append(_Day(split, starts_at, manuscripts, unscripted, late, names))
    # The paper's archive has transcriptions too, so a little of this one is unscripted.
    archive = write("report", settings.archive, thirds["train"], "train")
    return archive + write("remark", settings.archive // 20, thirds["train"], "train"), days


def _sentences(paths: Sequence[Path]) -> list[str]:
    texts = (_WORD_GAP.sub("", passage.text) for passage in read_background(paths))
    return list(dict.fromkeys(re.sub("[。「」『』]", "", text) for text in texts))


def _real(settings: NewsSettings, sentences: Sequence[str]) -> tuple[list[str], list[_Day]]:
    """The days take runs of sentences from the end of the text, so a day shares its stories.

    The archive is all that comes before dev's first run, but for what has a date of its own.
    """
    speakable = [index for index, text in enumerate(sentences) if _SPEAKABLE.fullmatch(text)]
    calendar = _calendar(settings)
    sizes = [settings.manuscripts + 2 * count for _, _, count in calendar]
    if len(speakable) <= sum(sizes):
        raise InputError(
            f"the broadcasts need over {sum(sizes)} Japanese sentences of 12 to 70 characters "
            f"without Latin letters, and this has {len(speakable)}. Give more, or fewer days.",
            settings.text[0],
        )
    random = np.random.default_rng([settings.seed, 6])
    supply = (sentences[index] for index in speakable[-sum(sizes) :])
    days = []
    for (split, starts_at, count), size in zip(calendar, sizes, strict=True):
        run = [str(text) for text in random.permutation(list(islice(supply, size)))]
        unscripted: dict[str, Sequence[str]] = {
            "read": run[:count],
            "spontaneous": run[count : 2 * count],
        }
        days.append(_Day(split, starts_at, run[2 * count :], unscripted, ()))
    scored = sum(size for day, size in zip(days, sizes, strict=True) if day.split != "train")
    dated = {text for day in days for text in day.manuscripts}
    return [text for text in sentences[: speakable[-scored]] if text not in dated], days


def _programme(
    day: _Day, style: str, phrases: Phrases, settings: NewsSettings, out: Path
) -> Session:
    seed = (settings.seed, day.starts_at.toordinal(), list(_HASTE).index(style))
    random = np.random.default_rng([*seed, 7])
    count = len(day.unscripted[style])
    copied = random.permutation(day.manuscripts)[: round(count * _FROM_MANUSCRIPTS[style])]
    texts = [str(t) for t in random.permutation([*copied, *day.unscripted[style][len(copied) :]])]
    if style == "spontaneous":
        texts = [disfluent(text, phrases, random, 2.0) for text in texts]
    voice = booth(LANGUAGE, settings.voice)["normal"]
    return Session(
        out / day.split / f"{day.starts_at:%Y%m%d}_{style}.flac",
        tuple(Line(text, gap=0.6) for text in texts),
        {"normal": replace(voice, speed=voice.speed * _HASTE[style])},
        phrases.readings,
        Crowd(settings.snr, (), day.split, settings.seed),
        seed,
    )
