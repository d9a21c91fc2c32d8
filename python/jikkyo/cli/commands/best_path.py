"""`jikkyo best-path`: the best words of each lattice."""

import math
from pathlib import Path

import click

from jikkyo.base.errors import InputError


@click.command()
@click.argument("lattices", nargs=-1, required=True)
@click.option("--words", required=True, type=click.Path(path_type=Path), help="words.txt.")
@click.option("--lm-weight", default=12.0, show_default=True, help="Divides acoustic costs.")
@click.option("--word-penalty", default=0.0, show_default=True, help="The cost of each word.")
@click.option("--n-best", type=click.IntRange(1), help="Print this many, as KEY-1, KEY-2, ...")
def command(
    lattices: tuple[str, ...],
    words: Path,
    lm_weight: float,
    word_penalty: float,
    n_best: int | None,
) -> None:
    """Print the best words of each lattice, as Kaldi text.

    LATTICES are Kaldi archives: compact or not, binary or text, gzipped or not.
    """
    from jikkyo.kaldi.lattice_io import read_lattices
    from jikkyo.kaldi.symbols import read_symbols
    from jikkyo.search import paths

    if not (1e-6 <= lm_weight < math.inf and abs(word_penalty) <= 1e6):
        raise InputError("--lm-weight must be above 0, and --word-penalty at most a million")
    symbols = read_symbols(words)

    def show(key: str, path: paths.Hypothesis) -> None:
        for word in path.words:
            if word >= len(symbols) or not symbols[word]:
                raise InputError(f"has no word {word}, which {key} uses; give its words.txt", words)
        click.echo(" ".join([key, *(symbols[word] for word in path.words)]))

    for archive in lattices:
        for key, lattice in read_lattices(archive):
            if n_best is None:
                show(key, paths.best_path(lattice, lm_weight, word_penalty))
                continue
            for rank, path in enumerate(paths.n_best(lattice, n_best, lm_weight, word_penalty), 1):
                show(f"{key}-{rank}", path)
