"""`jikkyo simulate`"""

from pathlib import Path
from typing import Any

import click


@click.command()
@click.option("--sport", required=True, help="A built-in sport, or a rules file.")
@click.option("--out", required=True, type=Path, help="A new or empty folder.")
@click.option("--from", "records", multiple=True, type=Path, help="Records of real games.")
@click.option("--phrases", type=Path, help="A phrase file, in place of the sport's own.")
@click.option("--text", multiple=True, type=Path, help="Real commentary to speak between plays.")
@click.option("--train", metavar="GAMES[xPLAYS]", help="4x100 is four games cut at 100 plays.")
@click.option("--dev", metavar="GAMES[xPLAYS]", help="As --train.")
@click.option("--test", metavar="GAMES[xPLAYS]", help="As --train.")
@click.option("--voice", type=Path, help="An .htsvoice file for Japanese, or Piper's .onnx.")
@click.option("--excited-voice", type=Path, help="The same speaker, excited.")
@click.option("--speed", type=float, help="1 is the synthesiser's reading pace.")
@click.option("--noise", multiple=True, type=Path, help="Crowd recordings: files or folders.")
@click.option("--snr", type=float, help="Decibels of calm speech over the crowd.")
@click.option("--seed", type=int)
@click.option("--audio/--no-audio", default=True, help="Without audio the words are the same.")
@click.option("--cache", type=Path, help="Keep clean speech here, to remix it quickly.")
@click.option("--nj", type=click.IntRange(1), help="Parallel jobs; by default, one a core.")
def command(sport: str, out: Path, nj: int | None, **options: Any) -> None:
    """Make a games folder with synthetic speech."""
    from jikkyo.formats.documents import validate_settings
    from jikkyo.pipeline.jobs import LocalMapper
    from jikkyo.pipeline.progress import ProgressMapper, progress_bars
    from jikkyo.simulate.folder import new_folder
    from jikkyo.simulate.games import check_simulation, simulate_games
    from jikkyo.simulate.settings import SimulationSettings
    from jikkyo.sport.rules import load_sport

    rules = load_sport(sport)
    settings = validate_settings(SimulationSettings, _nested(options))
    check_simulation(rules, settings)
    with new_folder(out) as folder, LocalMapper(nj) as mapper, progress_bars() as bars:
        simulate_games(rules, settings, folder, ProgressMapper(mapper, bars))


def _nested(options: dict[str, Any]) -> dict[str, Any]:
    """The options that were given, in the shape of the settings."""
    given = {name: value for name, value in options.items() if value is not None}
    groups = {
        "voice": {"voice": "normal", "excited_voice": "excited", "speed": "speed"},
        "noise": {"noise": "recordings", "snr": "snr"},
    }
    for group, names in groups.items():
        given[group] = {names[option]: given.pop(option) for option in names if option in given}
    for split in {"train", "dev", "test"} & set(given):
        games, _, plays = given[split].lower().partition("x")
        given[split] = {"games": games, "plays": plays or None}
    return given
