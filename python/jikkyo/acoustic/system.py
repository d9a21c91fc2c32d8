"""A trained system, stored as the files of a Kaldi experiment directory."""

import json
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jikkyo.acoustic.feature_transform import FeatureTransform
from jikkyo.base.arrays import Float32
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.documents import check_version, read_json
from jikkyo.formats.plain_text import read_text
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.model import GmmHmm, Gmms, read_model, write_model
from jikkyo.kaldi.symbols import read_symbols, write_symbols
from jikkyo.kaldi.tables import read_matrix, write_matrix
from jikkyo.kaldi.topology import write_topology
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import Tree, read_tree, write_tree

FORMAT_VERSION = 1
_KALDI_DELTA_ORDER, _KALDI_SPLICE = 2, 4  # what Kaldi's programs do when given no option
_OPTIONAL_FILES = ("final.alimdl", "final.mat", "splice_opts", "delta_opts")


class TiedStates(NamedTuple):
    """All of an acoustic model that a graph is built from."""

    phones: tuple[str, ...]
    tree: Tree
    transitions: TransitionModel


@dataclass(frozen=True, eq=False)
class System:
    """A trained GMM-HMM, with its tree, its phones and the transform that makes its input."""

    model: GmmHmm
    tree: Tree
    phones: tuple[str, ...]
    front_end: FeatureTransform
    unadapted: Gmms | None = None  # after SAT: the same Gaussians, for untransformed features

    @property
    def speaker_adaptive(self) -> bool:
        return self.unadapted is not None

    @property
    def first_pass(self) -> GmmHmm:
        """The model for a speaker who has no transform yet."""
        return GmmHmm(self.model.transitions, self.unadapted or self.model.gmms)

    def with_gmms(self, gmms: Gmms) -> "System":
        return replace(self, model=GmmHmm(self.model.transitions, gmms))

    def features(self, cepstra: Float32, transform: Float32 | None = None) -> Float32:
        """The model's input, after a speaker's fMLLR transform if one is given."""
        if not len(cepstra):
            return np.zeros((0, self.front_end.dim), np.float32)
        self.check_cepstra(cepstra.shape[1])
        front_end = self.front_end if transform is None else self.front_end.followed_by(transform)
        return front_end.apply(cepstra)

    def check_cepstra(self, count: int) -> None:
        if count != self.front_end.cepstra:
            raise InputError(
                f"the features have {count} cepstra, but the model was trained on "
                f"{self.front_end.cepstra}; use the same feature settings for both"
            )

    def check_lang(self, lang: Lang) -> None:
        if lang.phones != self.phones:
            raise InputError(
                "the lexicon's phones are not those that the model was trained with; "
                "use the same lexicon settings for both"
            )


@dataclass(frozen=True, eq=False)
class Trained:
    """A new system, with how well it fits its speech and what speech it could not use."""

    system: System
    left_out: dict[str, str]  # the reason, by utterance
    log_likelihood: float  # per frame
    frames: int


def write_system(system: System, folder: Path) -> None:
    """Write a system as the files of a Kaldi experiment directory."""
    for name in _OPTIONAL_FILES:  # left by another system, they would change this one's meaning
        (folder / name).unlink(missing_ok=True)
    write_model(system.model, folder / "final.mdl")
    write_tied_states(TiedStates(system.phones, system.tree, system.model.transitions), folder)
    if system.speaker_adaptive:
        write_model(system.first_pass, folder / "final.alimdl")
    front_end, context = system.front_end, system.front_end.context
    if front_end.delta_order is not None:
        write_text(folder / "delta_opts", f"--delta-order={front_end.delta_order}\n")
    else:
        matrix = front_end.matrix
        write_matrix(folder / "final.mat", matrix if matrix[:, -1].any() else matrix[:, :-1])
        write_text(folder / "splice_opts", f"--left-context={context} --right-context={context}\n")
    record = {
        "version": FORMAT_VERSION,
        "cepstra": front_end.cepstra,
        "log_determinant": front_end.log_determinant,
    }
    write_text(folder / "system.json", json.dumps(record) + "\n")


def read_system(folder: Path) -> System:
    """Read our directory, or one from Kaldi's `train_mono.sh` to `train_sat.sh`."""
    model = read_model(folder / "final.mdl")
    phones, tree, _ = read_tied_states(folder, model.transitions, "final.mdl")
    front_end = _read_front_end(folder, model.gmms.dim)
    return System(model, tree, phones, front_end, _read_unadapted(folder, model.gmms))


def write_tied_states(states: TiedStates, folder: Path) -> None:
    """Write the tree, the topology and the phones. The transitions go into the model's file."""
    write_tree(states.tree, folder / "tree")
    write_topology(states.transitions.topology, folder / "topo")
    write_symbols(folder / "phones.txt", states.phones)


def read_tied_states(folder: Path, transitions: TransitionModel, model_file: str) -> TiedStates:
    """Read the tree and the phones, and check them against the transitions of `model_file`."""
    tree = read_tree(folder / "tree")
    expected = TransitionModel.from_tree(transitions.topology, tree)
    if not np.array_equal(expected.tuples, transitions.tuples):
        raise InputError(f"the tree is not that of {model_file}; copy both again", folder / "tree")
    symbols = read_symbols(folder / "phones.txt")
    phones = tuple(symbol for symbol in symbols if not re.fullmatch(r"#\d+", symbol))
    if transitions.topology.phones != list(range(1, len(phones))):
        raise InputError(f"these are not the phones of {model_file}", folder / "phones.txt")
    return TiedStates(phones, tree, transitions)


def _read_unadapted(folder: Path, adapted: Gmms) -> Gmms | None:
    path = folder / "final.alimdl"
    if not path.exists():
        return None
    gmms = read_model(path).gmms
    if gmms.dim != adapted.dim or not np.array_equal(gmms.offsets, adapted.offsets):
        raise InputError("its Gaussians are not those of final.mdl; copy both again", path)
    return gmms


def _read_front_end(folder: Path, dim: int) -> FeatureTransform:
    cepstra, log_determinant = _read_record(folder / "system.json")
    path = folder / "final.mat"
    if not path.exists():
        (order,) = _read_options(folder / "delta_opts", ["delta-order"], _KALDI_DELTA_ORDER)
        if dim % (order + 1) or cepstra not in (None, dim // (order + 1)):
            raise InputError(
                f"it is missing, and deltas do not give the model's {dim} inputs", path
            )
        return FeatureTransform.deltas(dim // (order + 1), order)
    sides = ["left-context", "right-context"]
    left, right = _read_options(folder / "splice_opts", sides, _KALDI_SPLICE)
    if left != right:
        raise InputError("the left and right contexts must be equal", folder / "splice_opts")
    matrix, width = read_matrix(path).astype(np.float32), 2 * left + 1
    columns = width * (cepstra or matrix.shape[1] // width)
    fits = columns and matrix.shape in ((dim, columns), (dim, columns + 1))
    if not (fits and np.isfinite(matrix).all()):
        raise InputError(f"it does not take {width} frames to the model's {dim} inputs", path)
    affine = np.pad(matrix, ((0, 0), (0, columns + 1 - matrix.shape[1])))
    return FeatureTransform(left, affine, None, log_determinant)


def _read_record(path: Path) -> tuple[int | None, float]:
    if not path.exists():
        return None, 0.0
    record = read_json(path)
    check_version(record, FORMAT_VERSION, path)
    match record:
        case {"cepstra": int(cepstra), "log_determinant": float(value)} if math.isfinite(value):
            return cepstra, value
    raise InputError("expected the numbers `cepstra` and `log_determinant`", path)


def _read_options(path: Path, names: list[str], default: int) -> list[int]:
    values = dict.fromkeys(names, default)
    for option in read_text(path).split() if path.exists() else ():
        match = re.fullmatch(r"--([a-z-]+)=([0-9]{1,2})", option)
        if match is None or match[1] not in values:
            raise InputError(f"only --{'=N and --'.join(names)}=N can be used here", path)
        values[match[1]] = int(match[2])
    return list(values.values())
