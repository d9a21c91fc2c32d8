"""`jikkyo rescore`: the situation pass over lattices from any Kaldi system."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from jikkyo.cli.situation_options import choose_model, model_options


class _Command(click.Command):
    """Lets `--excited` take several files, as a shell's wildcard gives them."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            if spread[-2:-1] == ["--excited"] and not argument.startswith("-"):
                spread.append("--excited")
            spread.append(argument)
        return super().parse_args(ctx, spread)


@click.command(cls=_Command)
@click.argument("lattices", nargs=-1, required=True)
@click.option("--words", required=True, type=click.Path(path_type=Path), help="words.txt.")
@click.option(
    "--segments", required=True, type=click.Path(path_type=Path), help="Kaldi's segments."
)
@click.option("--excited", multiple=True, metavar="LATTICES...", help="From the excited model.")
@model_options
@click.option("--lm-weight", type=float, help="Divides acoustic costs.  [default: the model's]")
@click.option("--word-penalty", type=float, help="The cost of each word.  [default: the model's]")
@click.option(
    "--frame-shift",
    type=click.FloatRange(0.001, 1),
    help="Seconds.  [default: as the segments' lengths show]",
)
@click.option("--beam", type=float, help="Over situations.  [default: the model's]")
@click.option("--exact", is_flag=True, help="No beams at all. Slow on deep lattices.")
def command(
    lattices: tuple[str, ...],
    words: Path,
    segments: Path,
    excited: tuple[str, ...],
    lm_weight: float | None,
    word_penalty: float | None,
    frame_shift: float | None,
    beam: float | None,
    exact: bool,
    **options: Any,
) -> None:
    """Find the best words and situations together, and print the timeline as JSON Lines.

    LATTICES are Kaldi archives. Each recording in the segments file is one game.
    """
    from jikkyo.formats.documents import validate_settings
    from jikkyo.kaldi.symbols import read_symbols
    from jikkyo.situation.archives import read_recordings, sample_texts
    from jikkyo.situation.passes import rescore
    from jikkyo.situation.settings import EXACT, SituationSettings
    from jikkyo.sport.timeline import format_entry

    symbols = read_symbols(words)
    games, shift = read_recordings(lattices, excited, segments, frame_shift)
    model = choose_model(sample_texts(games, symbols, words), **options)
    settings = model.settings.model_dump()
    given = {"lm_weight": lm_weight, "word_penalty": word_penalty}
    settings["weights"] |= {name: value for name, value in given.items() if value is not None}
    settings["beams"] |= EXACT.model_dump() if exact else {}
    settings["beams"] |= {} if beam is None else {"situations": beam}
    model = model.with_settings(validate_settings(SituationSettings, settings))
    for game, utterances in games.items():
        for each in rescore(model, utterances, symbols, shift):
            timed = [asdict(word) for word in each.words]
            click.echo(format_entry(each.entry, game=game, utterance=each.key, words=timed))
