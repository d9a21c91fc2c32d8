"""`jikkyo loglikes`: a hybrid model's scores as a Kaldi archive."""

from pathlib import Path

import click

_PATH = click.Path(path_type=Path)


@click.command()
@click.argument("data", type=_PATH)
@click.option(
    "--model",
    required=True,
    type=_PATH,
    metavar="DIR",
    help="A recipe's model/, or its acoustic/NAME.",
)
@click.option("--out", required=True, type=_PATH, metavar="FILE", help="The archive.")
@click.option("--nj", type=click.IntRange(1, 256), default=1, show_default=True, help="Threads.")
def command(data: Path, model: Path, out: Path, nj: int) -> None:
    """Write a hybrid model's log-likelihoods for the Kaldi data directory DATA.

    `jikkyo decode --loglikes` and Kaldi's latgen-faster-mapped turn them into lattices.
    """
    from jikkyo.base.arrays import Float32
    from jikkyo.base.errors import InputError
    from jikkyo.base.parallel import map_in_threads
    from jikkyo.features.extract import read_utterances
    from jikkyo.features.mfcc import MfccSettings, compute_mfcc
    from jikkyo.kaldi.datadir import Utterance, read_data_dir
    from jikkyo.kaldi.tables import write_matrices
    from jikkyo.model.folder import open_model
    from jikkyo.recognition.folders import read_acoustic_model
    from jikkyo.recognition.hybrid import HybridModel

    is_bare = (model / "tree").exists()
    hybrid = read_acoustic_model(model) if is_bare else open_model(model).acoustic_models[0]
    if not isinstance(hybrid, HybridModel):
        raise InputError("this is a GMM, whose scores Kaldi's gmm-compute-likes writes.", model)
    mfcc = MfccSettings()

    def scored(heard: tuple[Utterance, Float32]) -> tuple[str, Float32]:
        utterance, samples = heard
        return utterance.id, hybrid.features(compute_mfcc(samples, mfcc), samples)

    speech = read_utterances(read_data_dir(data), mfcc.sample_rate)
    write_matrices(out, map_in_threads(scored, speech, nj))
