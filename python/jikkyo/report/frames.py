"""Results, errors and timelines as pandas DataFrames, for analyses of one's own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath
from jikkyo.kaldi.datadir import read_keyed
from jikkyo.report.runs import EVALUATION, RESULTS, SWEEP, RunFolder, find_runs, read_runs
from jikkyo.scoring.records import read_evaluation
from jikkyo.scoring.results import COLUMNS
from jikkyo.sport.timeline import Entry, read_timeline
from jikkyo.text.edit_distance import ErrorCounts, count_errors

if TYPE_CHECKING:
    from pandas import DataFrame

    from jikkyo.broadcast.transcription import Transcription

Row = dict[str, Any]

_UTTERANCE_COLUMNS = (
    *("system", "set", "id", "speaker", "reference", "hypothesis"),
    *(field.name for field in fields(ErrorCounts)),
    *("errors", "emotion", "snr"),
)
_TIMELINE = ".timeline.jsonl"


def results(*works: AnyPath | Iterable[AnyPath]) -> "DataFrame":
    """The rows of each work directory's `results.tsv`, and `run`, which is its folder's name.

    A sweep gives all its runs, with a column for each setting that was swept.
    """
    rows = (asdict(result) | _about(run) for run in _runs(works) for result in run.results())
    return _frame(rows, (*COLUMNS, "run"))


def utterance_errors(*works: AnyPath | Iterable[AnyPath]) -> "DataFrame":
    """A row for each utterance under each system, with its word errors. Runs are as in `results`.

    Over any rows, 100 * errors.sum() / words.sum() is their word error rate.
    """
    rows = (row | _about(run) for run in _runs(works) for row in _utterances(run.path))
    return _frame(rows, (*_UTTERANCE_COLUMNS, "run"))


def timeline(source: "Transcription | Sequence[Entry] | AnyPath") -> "DataFrame":
    """A row for each entry of a timeline, with a column for each variable of the state.

    `source` is what `transcribe` or `structure` returned, a timeline's file, or the folder that
    `transcribe` wrote. A work directory gives every timeline in it, with `system`, `set`, `game`
    and `run`.
    """
    if not isinstance(source, str | PathLike):
        entries: Any = getattr(source, "timeline", source)
    elif any(Path(source, name).exists() for name in (RESULTS, SWEEP)):
        return _frame((row for run in _runs([source]) for row in _timelines(run)), ())
    else:
        path = Path(source, "timeline.jsonl") if Path(source).is_dir() else Path(source)
        entries = read_timeline(path)
    return _frame(map(_entry, entries), ("start", "end", "text", "events"))


def _runs(works: Iterable[AnyPath | Iterable[AnyPath]]) -> list[RunFolder]:
    groups = ([work] if isinstance(work, str | PathLike) else work for work in works)
    if not (paths := [Path(work).expanduser() for group in groups for work in group]):
        raise InputError("give at least one work directory, such as exp/demo.")
    return find_runs(paths)


def _about(run: RunFolder) -> Row:
    return {"run": run.name, **run.swept}


def _utterances(work: Path) -> Iterator[Row]:
    speakers = {
        key: speaker
        for path in sorted(work.glob("data/*/utt2spk"))
        for key, (_, speaker) in read_keyed(path).items()
    }
    for scored in read_evaluation(work / EVALUATION).sets:
        for system in scored.outputs:
            for said, heard in scored.pairs(system):
                counts = count_errors(said.words, heard.words)
                yield {
                    **{"system": system, "set": scored.name, "id": said.id},
                    "speaker": speakers.get(said.group or said.id),
                    **{"reference": " ".join(said.words), "hypothesis": " ".join(heard.words)},
                    **asdict(counts),
                    **{"errors": counts.errors, "emotion": said.emotion, "snr": said.snr},
                }


def _timelines(run: RunFolder) -> Iterator[Row]:
    if not any(run.path.glob(f"systems/*/*/*{_TIMELINE}")):
        raise InputError("this run has no timelines, since its recipe follows no sport.", run.path)
    (whole,) = read_runs([run.path])
    for system, set_name in dict.fromkeys((r.system, r.set) for r in whole.results):
        folder = run.path / "systems" / ((system == "best" and whole.winner) or system) / set_name
        for path in sorted(folder.glob(f"*{_TIMELINE}")):
            place = {"system": system, "set": set_name, "game": path.name.removesuffix(_TIMELINE)}
            yield from (_entry(entry) | place | _about(run) for entry in read_timeline(path))


def _entry(entry: Entry) -> Row:
    row = entry.to_json()
    state: Mapping[str, Any] = row.pop("state")
    return row | {f"state.{name}" if name in row else name: value for name, value in state.items()}


def _frame(rows: Iterable[Row], columns_if_empty: Sequence[str]) -> "DataFrame":
    from pandas import DataFrame

    listed = list(rows)
    return DataFrame(listed) if listed else DataFrame(columns=list(columns_if_empty))
