"""Reading an acoustic model of any kind from its folder."""

from pathlib import Path

from jikkyo.acoustic.system import read_system
from jikkyo.recognition.gmm import GmmModel
from jikkyo.recognition.hybrid import HEAD, HybridModel, read_hybrid


def read_acoustic_model(
    folder: Path, frame_shift: float = 0.01, encoder_folder: Path | None = None
) -> GmmModel | HybridModel:
    """This is the one place that knows the kinds. `frame_shift` is that of the cepstra."""
    if (folder / HEAD).exists():
        return read_hybrid(folder, encoder_folder)
    return GmmModel(read_system(folder), frame_shift)
