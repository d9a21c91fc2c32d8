from jikkyo.scoring.gate import GateSettings, fit_gate, with_gate
from jikkyo.scoring.metrics import measure
from jikkyo.scoring.records import (
    Evaluation,
    Output,
    Reference,
    ScoredSet,
    SystemHypothesis,
    SystemInfo,
)

SYSTEMS = GateSettings(clean="plain", noisy="warped")


def scored_set(name, crossover):
    """`plain` is right from `crossover` dB up, and `warped` below it."""
    said = tuple(Reference(str(snr), ("a",), snr=snr) for snr in range(0, 30, 4))

    def output(is_right):
        return Output({r.id: SystemHypothesis(("a" if is_right(r.snr) else "b",)) for r in said})

    plain, warped = output(lambda snr: snr >= crossover), output(lambda snr: snr < crossover)
    return ScoredSet(name, said, {"plain": plain, "warped": warped})


def test_the_threshold_comes_from_dev_whatever_it_costs_on_test():
    dev, test = scored_set("dev", 12), scored_set("test", 20)
    gate = fit_gate(dev, SYSTEMS)
    assert 10 <= gate.threshold <= 10.5  # midway between the utterances at 8 and 12 dB
    systems = SystemInfo("plain"), SystemInfo("warped"), SystemInfo("other")
    evaluation = with_gate(Evaluation("", systems, (dev, test)), "gated", gate)
    assert [system.name for system in evaluation.systems][2:] == ["gated", "other"]
    assert [measure(evaluation, s, "gated", "wer") for s in evaluation.sets] == [0, 25]


def test_the_gate_can_stay_shut_or_open_or_be_set():
    assert fit_gate(scored_set("dev", 0), SYSTEMS).system_for(0) == "plain"
    assert fit_gate(scored_set("dev", 99), SYSTEMS).system_for(28) == "warped"
    fixed = SYSTEMS.model_copy(update={"threshold": 3.0})
    assert fit_gate(scored_set("dev", 12), fixed).system_for(4) == "plain"
