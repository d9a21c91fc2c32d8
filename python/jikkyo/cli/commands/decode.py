"""`jikkyo decode`: lattices from Kaldi's model, graph and features."""

from pathlib import Path

import click

_FILE = click.Path(path_type=Path)


@click.command()
@click.option("--model", required=True, type=_FILE, help="A Kaldi model, such as final.mdl.")
@click.option("--graph", required=True, type=_FILE, help="Its decoding graph, HCLG.fst.")
@click.option("--feats", help="A GMM model's input features: an ark, an scp or `-`.")
@click.option("--loglikes", help="In place of --feats: any model's log-likelihoods by pdf.")
@click.option("--out", required=True, type=_FILE, help="The lattices; gzipped if it ends in .gz.")
@click.option("--lang", type=_FILE, help="A lang directory. With it, lattices are word-aligned.")
@click.option("--beam", type=float, help="The search beam.  [default: 13]")
@click.option("--lattice-beam", type=float, help="The beam of the paths kept.  [default: 6]")
@click.option("--max-active", type=int, help="The most states at a frame.  [default: 7000]")
@click.option("--min-active", type=int, help="The fewest states at a frame.  [default: 200]")
@click.option("--acoustic-scale", type=float, help="Weighs acoustic costs.  [default: 1/12]")
@click.option("--max-arcs-per-frame", type=int, help="Limits a lattice's size.  [default: 200]")
@click.option("--engine", type=click.Choice(["builtin", "kaldi"]), default="builtin")
@click.option("--text", is_flag=True, help="Write Kaldi's text form.")
@click.option("--nj", type=click.IntRange(1, 1024), default=1, show_default=True, help="Jobs.")
def command(
    model: Path,
    graph: Path,
    feats: str | None,
    loglikes: str | None,
    out: Path,
    lang: Path | None,
    engine: str,
    text: bool,
    nj: int,
    **options: float | None,
) -> None:
    """Decode features or log-likelihoods into Kaldi lattices."""
    from pydantic import ValidationError

    from jikkyo.base.errors import InputError
    from jikkyo.kaldi.lattice_io import write_lattices
    from jikkyo.search.archives import decode_archive
    from jikkyo.search.settings import DecodeSettings

    archive = feats or loglikes
    if not archive or (feats and loglikes):
        raise click.UsageError("Give either --feats or --loglikes.")
    try:
        settings = DecodeSettings.model_validate(
            {k: v for k, v in options.items() if v is not None}
        )
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0]).replace("_", "-")
        raise InputError(f"--{name}: {problem['msg'].lower()}") from None
    if out.is_dir() or out.resolve() in {
        Path(given).resolve() for given in (model, graph, archive)
    }:
        raise InputError("is a folder or an input; give --out a file such as lat.gz", out)
    lattices = decode_archive(
        model,
        graph,
        archive,
        settings,
        lang_folder=lang,
        engine=engine,
        jobs=nj,
        are_scores=not feats,
    )
    write_lattices(out, lattices, text=text)
