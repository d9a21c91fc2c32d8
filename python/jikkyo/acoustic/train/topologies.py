"""HMM shapes, as described in `conf/topologies`."""

import re
from pathlib import Path
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.base.settings import Settings
from jikkyo.formats.documents import read_yaml, validate_settings
from jikkyo.kaldi.lang import Lang
from jikkyo.kaldi.topology import Hmm, HmmState, Topology, hmm_fault
from jikkyo.kaldi.transitions import TransitionModel


class StateSpec(Settings):
    """One HMM state in a topology file."""

    pdf: int | None = Field(None, ge=0)  # states with the same number share their Gaussians
    arcs: dict[int, float]  # probability by target; the state after the last is the exit


class HmmSpec(Settings):
    """One HMM in a topology file, and the phones that take it."""

    phones: re.Pattern[str] = re.compile(".*")
    states: list[StateSpec] = Field(min_length=1, max_length=32)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if fault := hmm_fault(self.hmm()):
            raise ValueError(fault)
        for index, state in enumerate(self.states):
            if abs(sum(state.arcs.values()) - 1) > 1e-3:
                raise ValueError(f"the probabilities of state {index} do not add up to 1")
            if index not in state.arcs:
                raise ValueError(f"state {index} has no arc to itself")
        return self

    def hmm(self) -> Hmm:
        return tuple(
            HmmState(
                index if state.pdf is None else state.pdf,
                tuple((target, float(np.float32(p))) for target, p in sorted(state.arcs.items())),
            )
            for index, state in enumerate(self.states)
        )


class TopologySpec(Settings):
    """A topology file."""

    version: Literal[1]
    silence: HmmSpec
    speech: list[HmmSpec] = Field(min_length=1)  # a phone takes the first whose pattern it matches


def topology_path(name: str) -> Path:
    """The file that a built-in topology's name, or a path, stands for."""
    folder = resource("conf", "topologies")
    for path in (folder / f"{name}.yaml", Path(name)):
        if path.is_file():
            return path
    known = ", ".join(sorted(path.stem for path in folder.glob("*.yaml")))
    raise InputError(f"there is no topology {name!r}; give one of {known}, or a file")


def load_topology(name: str, lang: Lang) -> Topology:
    """Give each phone of a lang its HMM from a topology file."""
    path = topology_path(name)
    spec = validate_settings(TopologySpec, read_yaml(path), path)
    hmms = dict.fromkeys(lang.silence_phones, spec.silence.hmm())
    for phone in lang.nonsilence_phones:
        base = lang.base_phone(phone)
        entry = next((each for each in spec.speech if each.phones.fullmatch(base)), None)
        if entry is None:
            raise InputError(f"no entry matches the phone {base}; add one without `phones`", path)
        hmms[phone] = entry.hmm()
    return Topology(dict(sorted(hmms.items())))


def add_arcs(trained: TransitionModel, topology: Topology) -> TransitionModel:
    """Give trained HMMs the further arcs of `topology`, such as the skips for fast speech.

    A new arc takes the topology's probability, and the trained arcs share what is left.
    """
    for phone, hmm in topology.hmms.items():
        if not _extends(hmm, trained.topology[phone]):
            raise InputError(
                "add_arcs needs a topology with all the states and arcs of the trained model; "
                "train this one from the start instead"
            )
    probabilities = [1.0]
    for row, (phone, state, _) in enumerate(trained.tuples.tolist()):
        ids = slice(trained.first_id[row], trained.first_id[row + 1])
        old = dict(zip(trained.target[ids].tolist(), np.exp(trained.log_probs[ids]), strict=True))
        arcs = topology[phone][state].transitions
        remaining = 1 - sum(p for target, p in arcs if target not in old)
        probabilities += [remaining * old[target] if target in old else p for target, p in arcs]
    return TransitionModel(topology, trained.tuples, np.log(probabilities).astype(np.float32))


def _extends(new: Hmm, old: Hmm) -> bool:
    return len(new) == len(old) and all(
        a.pdf_class == b.pdf_class and dict(a.transitions).keys() >= dict(b.transitions).keys()
        for a, b in zip(new, old, strict=True)
    )
