"""`jikkyo align`."""

from pathlib import Path

import click

from jikkyo.cli.corpus_options import corpus_option

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("corpus", type=_PATH)
@click.option("--model", required=True, type=_PATH, metavar="DIR", help="A run, or its model/.")
@click.option("--out", required=True, type=_PATH, metavar="DIR", help="For the files.")
@click.option("--nj", type=click.IntRange(1), metavar="N", help="Jobs.  [default: all cores]")
@corpus_option
def command(corpus: Path, model: Path, out: Path, nj: int | None, changes: tuple[str, ...]) -> None:
    """Find when each word and phone of a corpus is spoken, by forced alignment.

    CORPUS is in any layout that --speech takes. Writes words.ctm, phones.ctm, a TextGrid for each
    recording in textgrids/, and unaligned.txt.
    """
    from jikkyo.model.folder import open_model
    from jikkyo.pipeline.aligning import align_corpus
    from jikkyo.pipeline.config import corpus_settings
    from jikkyo.pipeline.jobs import LocalMapper
    from jikkyo.pipeline.progress import ProgressMapper, progress_bars

    settings, opened = corpus_settings(changes), open_model(model)
    with LocalMapper(nj) as local, progress_bars() as bars:
        count, left_out = align_corpus(corpus, opened, out, settings, ProgressMapper(local, bars))
    if left_out:
        cause = f"{len(left_out)} utterances could not be aligned; {out / 'unaligned.txt'} says why"
        click.echo(f"warning: {cause}", err=True)
    click.echo(f"Aligned {count} of {count + len(left_out)} utterances into {out}")
