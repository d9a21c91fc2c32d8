"""`jikkyo lm`: train, mix and measure n-gram language models."""

import json
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from jikkyo.base.errors import InputError
from jikkyo.base.files import check_writable

log = logging.getLogger(__name__)

Command = TypeVar("Command", bound=Callable[..., Any])

_FILE = click.Path(path_type=Path, allow_dash=True)
_out = click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path, dir_okay=False),
    help="The ARPA file to write; a name ending in .gz is compressed.",
)
_prune = click.option(
    "--prune",
    default=0.0,
    type=click.FloatRange(0, 1),
    help="Drop n-grams that each change perplexity by less than this share, such as 1e-7.",
)


def _text_options(function: Command) -> Command:
    function = click.option(
        "--roster",
        type=_FILE,
        help="A table of names, each kept as one word. In training they form a class.",
    )(function)
    return click.option(
        "--language",
        metavar="CODE",
        help="The text is prose, in ja, en, de...: find its sentences and words as recipes do. "
        "Otherwise it has one sentence a line, with spaces between words.",
    )(function)


def _numbers(kind: type) -> Callable[..., tuple[Any, ...] | None]:
    def parse(_context: click.Context, _option: click.Option, text: str | None) -> Any:
        try:
            return None if text is None else tuple(map(kind, text.replace(",", " ").split()))
        except ValueError:
            raise click.BadParameter("give numbers with commas between them.") from None

    return parse


@click.group()
def command() -> None:
    """Train, mix and measure n-gram language models."""


@command.command()
@click.argument("text", nargs=-1, required=True, type=_FILE)
@click.option("--order", default=3, show_default=True, type=click.IntRange(1, 4))
@click.option(
    "--smoothing",
    default="kneser-ney",
    show_default=True,
    type=click.Choice(["good-turing", "deleted-interpolation", "kneser-ney"]),
)
@_out
@click.option("--vocabulary", type=click.IntRange(1), metavar="N", help="Keep the top N words.")
@click.option(
    "--min-counts",
    default="1",
    callback=_numbers(int),
    metavar="N,N...",
    help="Drop rarer n-grams, by order: 1,1,2 drops the trigrams seen once.",
)
@_prune
@click.option("--like", type=_FILE, help="Train only on the sentences most like this text.")
@click.option(
    "--keep",
    default=0.25,
    show_default=True,
    type=click.FloatRange(0, 1, min_open=True),
    help="The share of the sentences that --like keeps.",
)
@_text_options
@click.option("--verbatim", is_flag=True, help="Keep half-width kana and full-width digits.")
def train(
    text: tuple[Path, ...],
    out: Path,
    like: Path | None,
    keep: float,
    language: str | None,
    roster: Path | None,
    verbatim: bool,
    **options: Any,
) -> None:
    """Train a model on TEXT, and write it as an ARPA file."""
    from jikkyo.formats.documents import validate_settings
    from jikkyo.lm import training
    from jikkyo.lm.arpa import write_arpa
    from jikkyo.lm.names import train_with_names
    from jikkyo.lm.reading import TextReader, plain_spelling
    from jikkyo.lm.selection import select_like
    from jikkyo.lm.settings import NgramSettings

    settings = validate_settings(NgramSettings, options, "the options")
    check_writable(out)
    reader = TextReader(language, roster)
    if like is None:
        corpus = reader.corpus(text)
    else:
        chosen = select_like(list(reader.sentences(text)), list(reader.sentences([like])), keep)
        corpus = reader.encoded(chosen, text)
    if not verbatim:
        corpus = corpus.respelled(plain_spelling)
    if reader.names:
        model = train_with_names(corpus, settings, reader.names)
    else:
        model = training.train(corpus, settings)
    write_arpa(out, model)
    _report(out, model.sizes)


@command.command()
@click.argument("models", metavar="ARPA...", nargs=-1, required=True, type=_FILE)
@click.option("--dev", type=_FILE, help="Held-out text, on which EM finds the weights.")
@click.option("--weights", callback=_numbers(float), metavar="W,W...", help="Fixed weights.")
@_out
@_prune
@_text_options
def mix(
    models: tuple[Path, ...],
    dev: Path | None,
    weights: tuple[float, ...] | None,
    out: Path,
    prune: float,
    language: str | None,
    roster: Path | None,
) -> None:
    """Interpolate models into one, and print the weight of each."""
    from jikkyo.lm import mixing
    from jikkyo.lm.arpa import read_arpa, write_arpa
    from jikkyo.lm.pruning import prune_by_entropy
    from jikkyo.lm.reading import TextReader, spelled_for

    if (dev is None) == (weights is None):
        raise InputError("give either --dev with held-out text, or --weights.")
    if weights is not None and not (
        len(weights) == len(models) and min(weights) >= 0 and 0 < sum(weights) < float("inf")
    ):
        raise InputError(f"--weights needs {len(models)} numbers, none negative and not all zero.")
    check_writable(out)
    held_out = TextReader(language, roster).corpus([dev]) if dev else None
    parts = [read_arpa(path) for path in models]
    if held_out is not None:
        weights = tuple(mixing.fit_weights(parts, spelled_for(parts, held_out)))
    assert weights is not None
    model = mixing.mix(parts, weights)
    model = prune_by_entropy(model, prune) if prune else model
    write_arpa(out, model)
    for path, weight in zip(models, weights, strict=True):
        click.echo(f"{weight / sum(weights):.6f}\t{path}")
    _report(out, model.sizes)


@command.command()
@click.argument("models", metavar="ARPA...", nargs=-1, required=True, type=_FILE)
@click.argument("text", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line, for each model.")
@_text_options
def ppl(
    models: tuple[Path, ...], text: Path, as_json: bool, language: str | None, roster: Path | None
) -> None:
    """Perplexity, hit rates and OOV rate of each model on TEXT.

    Perplexity counts sentence ends, and leaves unknown words out.
    """
    from jikkyo.lm.arpa import read_arpa
    from jikkyo.lm.evaluation import evaluate, warn_if_vocabularies_differ
    from jikkyo.lm.reading import TextReader, spelled_for

    corpus = TextReader(language, roster).corpus([text])
    named = {str(path): read_arpa(path) for path in models}
    warn_if_vocabularies_differ(named)
    for name, model in named.items():
        result = evaluate(model, spelled_for([model], corpus))
        if 2 * result.oovs > result.words:
            log.warning("%s: most words are unknown to it. Is the text split as its was?", name)
        if as_json:
            click.echo(json.dumps({"model": name, **result.as_dict()}))
        else:
            hits = "".join(
                f", {n}-gram hits {r:.1f}%" for n, r in result.hit_rates.items() if n > 1
            )
            oovs = f"OOV {result.oov_rate:.2f}% ({result.oovs} of {result.words} words)"
            click.echo(f"{name}: perplexity {result.perplexity:.2f}{hits}, {oovs}")


def _report(out: Path, sizes: list[int]) -> None:
    log.info("%s: %s", out, ", ".join(f"{size:,} {n}-grams" for n, size in enumerate(sizes, 1)))
