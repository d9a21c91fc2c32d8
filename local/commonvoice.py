"""Mozilla Common Voice: `clips/`, with train.tsv, dev.tsv and test.tsv, or validated.tsv.

`SET.morae` files beside the tables are the reference for mora error rate, and `mora-bigram.arpa`
is the model to decode morae with.
"""

from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import NO_DATA, Corpus, CorpusSettings
from jikkyo.formats.games import AUDIO_SUFFIXES, find_extra
from jikkyo.formats.problems import gathering
from jikkyo.formats.tables import Record, read_table
from jikkyo.kaldi.datadir import AudioSource, DataDir, Utterance, read_keyed, safe_id

_SPEAKER_DIGITS = 16  # of the 128 in a client id


def recognises(folder: Path) -> bool:
    return (folder / "clips").is_dir() and _training_table(folder) is not None


def prepare(folder: Path, settings: CorpusSettings, problems: list[InputError]) -> Corpus:
    tables = {name: find_extra(folder, name) for name in ("test", "dev")}
    tables["train"] = _training_table(folder)
    sets = dict.fromkeys(tables, NO_DATA)
    morae: dict[str, tuple[str, ...]] = {}
    locales: set[str] = set()
    for name, path in tables.items():
        if path is None:
            continue
        rows = read_table(path, ("client_id", "path", "text"), problems=problems).rows
        locales.update(row["locale"] for row in rows if row["locale"])
        data = _read_clips(rows, folder / "clips", problems)
        if path.stem.lower() == "validated":  # which holds the other sets too
            heard = {*sets["dev"].speakers, *sets["test"].speakers}
            data = data.subset(u for u in data.utterances if u.speaker not in heard)
        sets[name] = data
        if (reference := path.with_suffix(".morae")).is_file():
            morae |= _read_morae(reference, data, problems)
    mora_lm = folder / "mora-bigram.arpa"
    return Corpus(
        "commonvoice",
        sets["train"],
        sets["dev"],
        sets["test"],
        language=locales.pop().lower() if len(locales) == 1 else None,
        morae=morae,
        mora_lm=mora_lm if mora_lm.is_file() else None,
    )


def _training_table(folder: Path) -> Path | None:
    return find_extra(folder, "train") or find_extra(folder, "validated")


def _read_clips(rows: tuple[Record, ...], clips: Path, problems: list[InputError]) -> DataDir:
    recordings, utterances = {}, []
    for row in rows:
        with gathering(problems):
            clip = _find_clip(row, clips)
            speaker = safe_id(row["client_id"])
            speaker = speaker[:_SPEAKER_DIGITS] if len(speaker) >= 64 else speaker
            key = f"{speaker}-{safe_id(clip.stem)}"
            if key in recordings:
                raise row.error(f"{clip.name} is listed twice. Remove one of the rows.")
            recordings[key] = AudioSource(clip.absolute())
            origin = row.path, row.line
            utterances.append(Utterance(key, key, speaker, text=row["text"], origin=origin))
    return DataDir(recordings, tuple(utterances))


def _find_clip(row: Record, clips: Path) -> Path:
    """The first releases left out `.mp3`, and many people convert the clips."""
    stem = row["path"].removesuffix(".mp3")
    for name in (row["path"], *(stem + suffix for suffix in AUDIO_SUFFIXES)):
        if len(name.encode()) < 256 and (clips / name).is_file():
            return clips / name
    raise row.error(f"no file '{row['path']}' in {clips}. Copy it again, or remove the row.")


def _read_morae(
    path: Path, data: DataDir, problems: list[InputError]
) -> dict[str, tuple[str, ...]]:
    by_clip = read_keyed(path, problems)
    clips = {key: Path(str(source)).stem for key, source in data.recordings.items()}
    return {key: tuple(by_clip[clip][1].split()) for key, clip in clips.items() if clip in by_clip}
