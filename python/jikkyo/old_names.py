"""The earlier names of modules and classes, which users' programs and copied steps still import.

An old module name gives the very module that replaced it. An old class or function name is looked
up when its module is asked for it. Nothing in the project itself uses them.
"""

import importlib
import sys
from collections.abc import Sequence
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType

# Names are given without the leading "jikkyo.".
MODULES = {
    "acoustic.adaptation": "acoustic.adapt.supervised",
    "acoustic.estimation": "acoustic.train.estimation",
    "acoustic.front_end": "acoustic.feature_transform",
    "acoustic.lda": "acoustic.train.lda",
    "acoustic.map": "acoustic.adapt.map",
    "acoustic.mllr": "acoustic.adapt.mllr",
    "acoustic.topologies": "acoustic.train.topologies",
    "acoustic.training": "acoustic.train.viterbi",
    "acoustic.tying": "acoustic.train.tying",
    "acoustic.unsupervised": "acoustic.adapt.unsupervised",
    "arrays": "base.arrays",
    "broadcast.crowd": "broadcast.speech.crowd",
    "broadcast.cues": "broadcast.line_breaks",
    "broadcast.detection": "broadcast.speech.detection",
    "broadcast.listener": "recognition.utterances",
    "broadcast.segments": "broadcast.speech.segments",
    "broadcast.shouts": "broadcast.speech.shouts",
    "broadcast.voice": "acoustic.adapt.speaker",
    "broadcast.voicing": "features.voicing",
    "captions.sounds": "captions.phone_models",
    "captions.study.exhibits": "captions.study.panels",
    "corpora.validation": "pipeline.validation",
    "errors": "base.errors",
    "files": "base.files",
    "kernel_cache": "base.kernel_cache",
    "kernels": "base.kernels",
    "lm.scorer": "lm.automaton",
    "parallel": "base.parallel",
    "pipeline.tasks.analyses": "pipeline.stages.adapt",
    "pipeline.tasks.decoding": "pipeline.stages.decode",
    "pipeline.tasks.evaluation": "pipeline.stages.score",
    "pipeline.tasks.extraction": "pipeline.stages.features",
    "pipeline.tasks.folds": "pipeline.stages.prepare",
    "pipeline.tasks.kaldi_data": "pipeline.stages.features",
    "pipeline.tasks.language_models": "pipeline.stages.lm",
    "pipeline.tasks.lattice_sets": "pipeline.stages.rescore",
    "pipeline.tasks.lm_figures": "pipeline.stages.lm",
    "pipeline.tasks.noise": "pipeline.stages.features",
    "pipeline.tasks.packaging": "pipeline.stages.score",
    "pipeline.tasks.passes": "pipeline.stages.decode",
    "pipeline.tasks.preparation": "pipeline.stages.prepare",
    "pipeline.tasks.recognition": "pipeline.stages.rescore",
    "pipeline.tasks.spectra": "pipeline.stages.features",
    "pipeline.tasks.trained": "pipeline.stages.acoustic",
    "pipeline.tasks.tuning": "pipeline.stages.rescore",
    "report.game": "broadcast.page",
    "report.pages": "base.pages",
    "resources": "base.resources",
    "scoring.errors": "text.edit_distance",
    "scoring.exhibits": "scoring.panels",
    "scoring.structure": "sport.accuracy",
    "scoring.terms": "text.terms",
    "search.lanes": "search.simd",
    "settings": "base.settings",
    "situation.best": "situation.cycle.method",
    "situation.best_learning": "situation.cycle.learning",
    "situation.checks": "sport.checks",
    "situation.claim_learning": "situation.cycle.claim_learning",
    "situation.classifier": "situation.cycle.classifier",
    "situation.clauses": "situation.cycle.clauses",
    "situation.expressions": "sport.expressions",
    "situation.habits": "situation.cycle.commentator",
    "situation.labels": "situation.cycle.labels",
    "situation.narration": "situation.entries",
    "situation.paper": "situation.published.method",
    "situation.paper_learning": "situation.published.learning",
    "situation.reference": "sport.reference",
    "situation.rulebook": "sport.rulebook",
    "situation.rules": "sport.rules",
    "situation.scanner": "sport.cues.scanner",
    "situation.schema": "sport.schema",
    "situation.steps": "situation.cycle.steps",
    "situation.templates": "sport.cues.templates",
    "situation.timeline": "sport.timeline",
    "situation.units": "sport.cues.units",
    "situation.vocabulary": "sport.cues.vocabulary",
    "sums": "base.sums",
    "text.background": "formats.background",
    "text.cells": "formats.cells",
    "text.decoding": "formats.plain_text",
    "text.documents": "formats.documents",
    "text.games": "formats.games",
    "text.problems": "formats.problems",
    "text.roster": "formats.roster",
    "text.subtitles": "formats.subtitles",
    "text.tables": "formats.tables",
    "text.tagged": "formats.tagged",
    "text.times": "formats.times",
    "text.transcripts": "formats.transcripts",
}
# An old name, under the present name of the module that had it, and where it is now.
NAMES = {
    "acoustic.adapt.unsupervised.adapt_model": "acoustic.adapt.supervised.adapt_model",
    "acoustic.corpus.Corpus": "acoustic.corpus.TrainingSet",
    "acoustic.feature_transform.FrontEnd": "acoustic.feature_transform.FeatureTransform",
    "acoustic.mixtures.Arcs": "acoustic.mixtures.TransitionArcs",
    "broadcast.plays.Play": "sport.plays.TimelinePlay",
    "broadcast.speech.crowd.Crowd": "broadcast.speech.crowd.CrowdModel",
    "broadcast.speech.detection.Detector": "broadcast.speech.detection.SpeechDetector",
    "broadcast.speech.shouts.Background": "broadcast.speech.shouts.RecordingCepstra",
    "broadcast.whole.Heard": "broadcast.whole.DecodedRecording",
    "captions.network.Network": "captions.network.StateNetwork",
    "captions.phone_models.Sounds": "captions.phone_models.PhoneModels",
    "captions.spotting.Find": "captions.spotting.Hit",
    "captions.study.detection.Outcome": "captions.study.detection.PointOutcome",
    "captions.study.panels.comparison_exhibits": "captions.study.panels.comparison_panels",
    "captions.sync.Listener": "captions.sync.CaptionModel",
    "features._decoders.Decoder": "features._decoders.AudioDecoder",
    "formats.tagged.tagged_rows": "formats.timed_rows.timed_rows",
    "formats.transcripts.join_words": "formats.tiers.join_words",
    "kaldi.model.AcousticModel": "kaldi.model.GmmHmm",
    "kaldi.tree.Table": "kaldi.tree.TableNode",
    "lm.automaton.Scorer": "lm.automaton.NgramAutomaton",
    "lm.corpus.Corpus": "lm.corpus.TextCorpus",
    "lm.evaluation.Evaluation": "lm.evaluation.TextScore",
    "lm.sources.Passage": "lm.sources.SegmentedText",
    "pipeline.jobs.Outcome": "pipeline.jobs.TaskResult",
    "pipeline.stages.Stage": "pipeline.steps.Stage",
    "pipeline.stages.decode.compile_graph": "pipeline.stages.graphs.compile_graph",
    "pipeline.stages.find_stages": "pipeline.steps.find_stages",
    "pipeline.stages.rescore.Outcome": "pipeline.stages.rescore.PieceResult",
    "recognition.utterances.Hearing": "recognition.utterances.DecodedUtterance",
    "recognition.utterances.Listener": "recognition.utterances.UtteranceDecoder",
    "report.runs.Timing": "report.runs.StageTiming",
    "report.runs.find_exhibits": "report.runs.find_panels",
    "scoring.jackknife.Match": "scoring.jackknife.FoldUnit",
    "scoring.panels.Table": "scoring.panels.ReportTable",
    "scoring.panels.read_exhibits": "scoring.panels.read_panels",
    "scoring.panels.write_exhibits": "scoring.panels.write_panels",
    "scoring.records.Hypothesis": "scoring.records.SystemHypothesis",
    "scoring.records.System": "scoring.records.SystemInfo",
    "search.decoder.Decoder": "search.archives.GmmDecoder",
    "search.determinise.Labels": "search.determinise.ArcLabels",
    "search.likelihood.Scorer": "search.likelihood.GmmScorer",
    "search.simd.Lanes": "search.simd.Float32x16",
    "search.subsets.Work": "search.subsets.Workspace",
    "search.trellis.Trellis": "search.trellis.StateLattice",
    "simulate.replay.Step": "simulate.replay.ReplayStep",
    "simulate.settings.CorpusSettings": "simulate.settings.SpeechSettings",
    "simulate.templates.Reference": "simulate.templates.Placeholder",
    "simulate.wording.Writer": "simulate.wording.PhraseWriter",
    "situation.cycle.commentator.Habits": "situation.cycle.commentator.CommentatorModel",
    "situation.cycle.commentator.first_habits": "situation.cycle.commentator.initial_commentator",
    "situation.cycle.commentator.fit_habits": "situation.cycle.commentator.fit_commentator",
    "situation.entries.Line": "situation.entries.TimedText",
    "situation.entries.Narrator": "situation.entries.TimelineBuilder",
    "situation.lattices.Utterance": "situation.lattices.UtteranceLattices",
    "situation.live.Follower": "situation.live.GameTracker",
    "situation.passes.Line": "situation.passes.TimedText",
    "situation.readings.Deaf": "situation.readings.NullReader",
    "situation.readings.Reader": "situation.readings.PathReader",
    "situation.search.Heard": "situation.search.UtteranceReadings",
    "situation.space.Table": "situation.space.StateTable",
    "sport.cues.vocabulary.Cue": "sport.cues.vocabulary.CompiledCue",
    "sport.cues.vocabulary.Vocabulary": "sport.cues.vocabulary.CueVocabulary",
}
_EMPTIED_PACKAGES = {"pipeline.tasks"}
_RENAMING_MODULES = {name.rpartition(".")[0] for name in NAMES}


def present_module(module: str) -> str:
    """Today's full name of a module, such as `jikkyo.base.errors` for `jikkyo.errors`."""
    moved = MODULES.get(module.removeprefix("jikkyo."))
    return f"jikkyo.{moved}" if moved else module


def present_name(module: str, name: str) -> tuple[str, str]:
    """Today's module and name for what `from module import name` asks for."""
    module = present_module(module)
    if renamed := NAMES.get(f"{module}.{name}".removeprefix("jikkyo.")):
        module, _, name = f"jikkyo.{renamed}".rpartition(".")
    return module, name


class OldNameFinder:
    """The entry of `sys.meta_path` that makes the old names importable."""

    @staticmethod
    def find_spec(
        name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package != "jikkyo":
            return None
        if inner in _EMPTIED_PACKAGES:
            return ModuleSpec(name, None, is_package=True)
        if inner in MODULES:
            return ModuleSpec(name, _MovedModuleLoader(name, ""))
        spec = PathFinder.find_spec(name, path) if inner in _RENAMING_MODULES else None
        if spec and spec.origin:
            spec.loader = _RenamingLoader(name, spec.origin)
        return spec


class _MovedModuleLoader(SourceFileLoader):  # not importlib.abc's Loader, which is slow to import
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(present_module(module.__name__))


class _RenamingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_renamed, module.__name__)
        super().exec_module(module)


def _renamed(module: str, name: str) -> object:
    home, present = present_name(module, name)
    if (home, present) == (module, name):
        raise AttributeError(f"module '{module}' has no attribute '{name}'")
    return getattr(importlib.import_module(home), present)
