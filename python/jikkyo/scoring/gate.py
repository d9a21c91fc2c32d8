"""The football paper's SNR gate: one system for noisy audio, and another for the rest."""

from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64
from jikkyo.base.settings import Settings
from jikkyo.scoring.panels import Plot, Series
from jikkyo.scoring.records import Evaluation, Output, ScoredSet, SystemInfo
from jikkyo.text.edit_distance import count_errors

_STEP = 0.5  # dB between the thresholds that are tried


class GateSettings(Settings):
    """The two systems that an SNR gate chooses between, by name."""

    clean: str  # the system that answers at the threshold and above
    noisy: str  # and the one below it
    threshold: float | None = Field(None, ge=0)  # dB; chosen on dev unless it is given


@dataclass(frozen=True, eq=False)
class Gate:
    """A fitted gate: its threshold in dB, and the dev error at each threshold that was tried."""

    clean: str
    noisy: str
    threshold: float
    tried: Float64  # thresholds, from one that no dev utterance is below to one that all are
    error_rates: Float64  # on dev, at each

    def system_for(self, snr: float | None) -> str:
        return self.noisy if (snr or 0.0) < self.threshold else self.clean

    def plot(self, name: str) -> Plot:
        curve = Series("dev", tuple(self.tried.tolist()), tuple(self.error_rates.tolist()))
        note = f"{self.noisy} answers below the threshold and {self.clean} above it."
        title = f"The threshold of {name} on dev: {self.threshold:g} dB"
        return Plot(title, "threshold of estimated SNR, dB", "WER, %", (curve,), note=note)


def fit_gate(dev: ScoredSet, settings: GateSettings) -> Gate:
    """Choose the threshold on dev: the middle one of those with the fewest word errors."""
    clean, noisy = (
        np.array([count_errors(said.words, heard.words).errors for said, heard in dev.pairs(name)])
        for name in (settings.clean, settings.noisy)
    )
    snrs = np.array([said.snr or 0.0 for said in dev.references])
    tried = _STEP * np.arange(snrs.max() // _STEP + 2, dtype=np.float64)
    errors = clean.sum() + (snrs < tried[:, None]) @ (noisy - clean)
    best = tried[errors == errors.min()]
    threshold = float(best[len(best) // 2]) if settings.threshold is None else settings.threshold
    words = max(1, sum(len(said.words) for said in dev.references))
    return Gate(settings.clean, settings.noisy, threshold, tried, 100 * errors / words)


def with_gate(evaluation: Evaluation, name: str, gate: Gate) -> Evaluation:
    """Add the gated system, after the two that it chooses between. It follows no game."""

    def gated(scored: ScoredSet) -> ScoredSet:
        chosen = ((r.id, scored.outputs[gate.system_for(r.snr)]) for r in scored.references)
        heard = {key: output.utterances[key] for key, output in chosen if key in output.utterances}
        return replace(scored, outputs={**scored.outputs, name: Output(heard)})

    systems = list(evaluation.systems)
    place = 1 + max(n for n, s in enumerate(systems) if s.name in (gate.clean, gate.noisy))
    description = f"{gate.noisy} below an SNR of {gate.threshold:g} dB, and otherwise {gate.clean}"
    systems.insert(place, SystemInfo(name, description, systems[place - 1].name))
    return replace(evaluation, systems=tuple(systems), sets=tuple(map(gated, evaluation.sets)))
