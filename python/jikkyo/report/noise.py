"""Word error rate against noise: as it was mixed in, and as it is estimated from the audio."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from jikkyo.report.runs import Run
from jikkyo.scoring.metrics import measure
from jikkyo.scoring.panels import Plot, Series
from jikkyo.scoring.records import ScoredSet
from jikkyo.scoring.results import subsets_of

_BANDS = 6
_LEAST_IN_A_BAND = 15  # utterances
_CURVES = 5


def noise_plots(run: Run, scored: ScoredSet) -> Iterator[Plot]:
    """Word error rate by noise condition, and by estimated SNR."""
    systems = _distinct_systems(run, scored)
    label = run.label(scored.name)
    if conditions := subsets_of(scored.name, run.sets):
        rates = {(r.system, r.set): r.value for r in run.results if r.metric == "wer"}
        series = tuple(
            Series(name, tuple(conditions), tuple(rates[name, s] for s in conditions.values()))
            for name in systems
            if all((name, s) in rates for s in conditions.values())
        )
        yield Plot(f"WER by condition ({label})", "", "WER, %", series)
    known = [said for said in scored.references if said.snr is not None and said.words]
    known.sort(key=lambda said: said.snr or 0.0)
    if (count := min(_BANDS, len(known) // _LEAST_IN_A_BAND)) > 1 and systems:
        parts = (
            known[n * len(known) // count : (n + 1) * len(known) // count] for n in range(count)
        )
        bands = [replace(scored, references=tuple(part)) for part in parts]
        snrs = tuple(float(np.mean([said.snr or 0.0 for said in b.references])) for b in bands)
        series = tuple(
            Series(name, snrs, tuple(measure(run.evaluation, b, name, "wer") or 0.0 for b in bands))
            for name in systems
        )
        note = f"{count} equal bands of utterances. SNR is the loudest 70% of frames over the rest."
        yield Plot(f"WER against SNR ({label})", "estimated SNR, dB", "WER, %", series, note=note)


def _distinct_systems(run: Run, scored: ScoredSet) -> list[str]:
    """The first system and the last few, without `best`, which is one of the others."""
    names = [
        s.name for s in run.evaluation.systems if s.name in scored.outputs and s.name != "best"
    ]
    return names[:1] + names[1:][1 - _CURVES :]
