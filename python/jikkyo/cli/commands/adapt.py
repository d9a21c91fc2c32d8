"""`jikkyo adapt`."""

from pathlib import Path
from typing import Literal

import click

from jikkyo.base.errors import InputError

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("audio", type=_PATH, nargs=-1, required=True)
@click.option("--out", required=True, type=_PATH, metavar="DIR", help="For the new model.")
@click.option(
    "--model", type=_PATH, metavar="DIR", help="A hybrid model.  [default: the ready one]"
)
@click.option("--sport", help="For the ready model: a built-in sport or a rules file.")
@click.option(
    "--select",
    "selection",
    type=click.Choice(["confidence", "game"]),
    default="confidence",
    show_default=True,
    help="What decides which words are learnt from.",
)
@click.option("--epochs", type=click.IntRange(1, 1000), default=3, show_default=True)
@click.option("--nj", type=click.IntRange(1, 256), metavar="N", help="Threads for decoding.")
def command(
    audio: tuple[Path, ...],
    out: Path,
    model: Path | None,
    sport: str | None,
    selection: Literal["game", "confidence"],
    epochs: int,
    nj: int | None,
) -> None:
    """Adapt a hybrid model to recordings that have no transcripts.

    A roster beside a recording, as GAME.roster.tsv, is used for it.
    """
    from jikkyo.base.files import atomic_folder, check_writable
    from jikkyo.broadcast.first_passes import open_hybrid
    from jikkyo.broadcast.recogniser import Recogniser
    from jikkyo.broadcast.settings import TranscribeSettings
    from jikkyo.broadcast.untagged.adaptation import adapt_untagged
    from jikkyo.features.audio import Recording, check_readable
    from jikkyo.neural.settings import HeadAdaptation

    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError("this is not empty. Give --out a new folder.", out)
    check_writable(out)
    opened, settings = open_hybrid(model, sport, None), TranscribeSettings(jobs=nj)
    if out.resolve().is_relative_to(opened.folder.resolve()):
        raise InputError("this is inside the model. Give --out a folder beside it.", out)
    broadcasts = []
    for path in audio:
        check_readable(recording := Recording(path))
        roster = path.with_suffix(".roster.tsv")
        broadcasts.append(
            (Recogniser(opened, roster if roster.is_file() else None, settings=settings), recording)
        )
    with atomic_folder(out) as folder:
        seconds = adapt_untagged(broadcasts, selection, HeadAdaptation(epochs=epochs), folder)
    click.echo(f"Learnt from {seconds / 60:.1f} min of speech. Next: transcribe with --model {out}")
