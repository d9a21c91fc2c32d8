"""`jikkyo score`: error rates of a hypothesis file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from jikkyo.scoring.records import ScoredSet

_FILE = click.Path(path_type=Path)


@click.command()
@click.argument("ref", type=_FILE)
@click.argument("hyp", type=_FILE)
@click.option("--keywords", type=_FILE, help="Keywords, one a line, for keyword accuracy.")
@click.option(
    "--category",
    "categories",
    type=_FILE,
    multiple=True,
    help="Terms, one a line, for percent correct and category WER under the file's name.",
)
@click.option("--sport", help="Score the timeline HYP against the tagged transcript REF.")
@click.option("--language", help="Normalise and divide the text as this language (ja, en, de).")
@click.option("--case-sensitive", is_flag=True, help="Count a change of case as an error.")
@click.option("--sclite", is_flag=True, help="Align with sclite's weights, not by fewest edits.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    ref: Path,
    hyp: Path,
    keywords: Path | None,
    categories: tuple[Path, ...],
    sport: str | None,
    language: str | None,
    case_sensitive: bool,
    sclite: bool,
    as_json: bool,
) -> None:
    """Score the hypotheses HYP against the references REF.

    Each is Kaldi text (`id words`), sclite's trn (`words (id)`), or a table of id and text.
    """
    from jikkyo.base.errors import InputError
    from jikkyo.scoring.hypotheses import pair_utterances, read_terms, word_splitter
    from jikkyo.scoring.records import Evaluation
    from jikkyo.scoring.summary import format_summary, summarise

    wanted = read_terms(keywords) if keywords else ()
    named = {path.stem: read_terms(path) for path in categories}
    terms = dict.fromkeys(wanted + sum(named.values(), ()))
    if sport is None:
        scored = pair_utterances(ref, hyp, word_splitter(language, terms, case_sensitive))
    else:
        scored, own = _game(sport, ref, hyp, language, terms)
        wanted = wanted or own
    if not any(reference.words for reference in scored.references):
        raise InputError("there are no words here to score against.", ref)
    summary = summarise(Evaluation("", (), (scored,), wanted, named), sclite)
    click.echo(json.dumps(summary, ensure_ascii=False) if as_json else format_summary(summary))


def _game(
    name: str, ref: Path, hyp: Path, language: str | None, terms: dict[str, Any]
) -> tuple["ScoredSet", tuple[str, ...]]:
    """The scored game, and its sport's keywords."""
    from jikkyo.formats.games import read_game
    from jikkyo.scoring.hypotheses import pair_timelines, word_splitter
    from jikkyo.sport.reference import reference_timeline
    from jikkyo.sport.rules import load_sport
    from jikkyo.sport.timeline import read_timeline
    from jikkyo.text.language import guess_language

    sport = load_sport(name)
    reference = reference_timeline(sport, read_game(ref).rows, ref)
    language = language or guess_language(entry.text for entry in reference)
    keywords: tuple[str, ...] = ()
    if language in sport.languages:
        keywords, terms = sport.keywords(language), terms | sport.terms(language)
    split = word_splitter(language, terms)
    return pair_timelines(sport, reference, read_timeline(hyp), split), keywords
