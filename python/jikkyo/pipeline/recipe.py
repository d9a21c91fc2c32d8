"""The schema of recipe.yaml: named models of each kind, and the systems that combine them."""

from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeInt, model_validator

from jikkyo.acoustic.settings import AdaptSettings, TrainSettings
from jikkyo.base.errors import InputError
from jikkyo.base.settings import Settings
from jikkyo.captions.settings import StudySettings
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.features.extract import Condition
from jikkyo.features.frontend import FrontEndSettings
from jikkyo.formats.documents import did_you_mean
from jikkyo.lm.settings import LmSettings, check_models
from jikkyo.model.lexicons import LexiconSettings
from jikkyo.neural.settings import (
    CacheSettings,
    EncoderSettings,
    HeadAdaptation,
    HeadSettings,
    HeadTraining,
)
from jikkyo.pipeline.cluster.settings import ClusterSettings
from jikkyo.scoring.gate import GateSettings
from jikkyo.scoring.results import METRICS
from jikkyo.search.settings import DecodeSettings, GraphSettings
from jikkyo.simulate import settings as simulation
from jikkyo.situation.settings import SituationSettings

FORMAT_VERSION = 1
CORPUS_LM = Path("corpus")  # as `arpa`, the model that comes with the speech corpus
TEXT_SOURCES = ("transcripts", "commentary", "background", "manuscripts", "archive", "oracle")

# Names become folders, and are joined with dots.
Name = Annotated[str, Field(pattern=r"^\w[\w+-]{0,59}$")]
Absolute = Annotated[Path, AfterValidator(lambda path: path.expanduser().resolve())]
_OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


class Simulation(Settings):
    """What stage 0 makes, where the user has not given it."""

    games: simulation.SimulationSettings | None = None
    news: simulation.NewsSettings | None = None  # broadcasts, in place of games
    speech: simulation.SpeechSettings | None = None
    text: bool = False
    speak_text: bool = False  # `--text` is spoken, and only the rest of it is background


class SetEntry(Settings):
    """An entry of `sets`: a prepared set, once under each condition of speed and noise."""

    source: Name = Field(alias="from")
    conditions: tuple[Condition, ...] = Field((Condition(),), min_length=1)

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if len({condition.tag for condition in self.conditions}) < len(self.conditions):
            raise ValueError("give each condition its own tag")
        return self


class AcousticEntry(TrainSettings):
    """An entry of `acoustic`. What it leaves out comes from the model that it starts from."""

    source: Name | None = Field(None, alias="from")
    features: Name | None = None
    lexicon: Name | None = None
    data: Name | None = None
    encoder: EncoderSettings = EncoderSettings()  # these three for the method `hybrid`
    head: HeadSettings = HeadSettings()
    training: HeadTraining = HeadTraining()


class AdaptedEntry(AdaptSettings):
    """An entry of `adapted`: a model, and the transcribed speech to adapt it to."""

    source: Name = Field(alias="from")
    data: Name = "adapt"
    emotion: Literal["normal", "excited"] | None = None  # use only such speech
    training: HeadAdaptation = HeadAdaptation()  # for a hybrid model, in place of MLLR and MAP


class SystemEntry(Settings):
    """An entry of `systems`: the models that together make one row of the results."""

    description: str = ""
    acoustic: Name
    excited: Name | None = None
    lm: Name
    first_pass: int | None = Field(None, ge=1, le=3)  # decode with this order, then rescore
    n_best: int | None = Field(None, ge=1, le=10_000)  # rescore only so many paths
    adapted_passes: int = Field(default=1, ge=1, le=10)  # SAT: decodings with new transforms
    unsupervised: AdaptSettings | None = None  # adapt to each test speaker's first pass
    situation: Name | None = None
    weights_of: Name | None = None  # take an earlier system's weights instead of tuning
    after: Name | None = None  # the system that its gain is tested against
    candidate: bool = True  # for `best`


class TranscriptEntry(Settings):
    """An entry of `transcripts`: a way to follow the games from their own words, with no audio."""

    description: str = ""
    situation: Name | None = None
    baseline: Literal["constant", "keywords"] | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.situation is None) == (self.baseline is None):
            raise ValueError("give either `situation` or `baseline`")
        return self


class Tuning(Settings):
    """The weights that are tried on dev, and the metrics that choose `best`."""

    lm_weights: tuple[Annotated[float, Field(gt=0)], ...] = Field(tuple(range(7, 26)), min_length=1)
    word_penalties: tuple[float, ...] = Field((0.0, -0.5, 0.5, 1.0), min_length=1)
    choose_by: Annotated[tuple[str, ...], _OneOrMore] = Field(("wer",), min_length=1)


class Jackknife(Settings):
    """Run again in folds, so that every game or speaker is tested."""

    folds: int = Field(3, ge=3, le=20)
    fold: int | None = Field(None, ge=1)  # set in the run of each fold

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if (self.fold or 1) > self.folds:
            raise ValueError("`fold` cannot exceed `folds`")
        return self


class Recipe(Settings):
    """A whole recipe.yaml, checked. docs/recipes.md explains each key."""

    version: int = FORMAT_VERSION
    name: str
    description: str = ""
    stages: tuple[NonNegativeInt, ...]

    speech: Absolute | None = None
    games: Absolute | None = None
    text: Annotated[tuple[Absolute, ...], _OneOrMore] = ()
    lexicon: Absolute | None = None  # the user's pronunciations
    noise: Annotated[tuple[Absolute, ...], _OneOrMore] = ()  # for conditions with an `snr`
    sport: str | None = None
    language: str | None = None
    tokens: Literal["words", "morae"] = "words"
    simulate: Simulation = Simulation()
    corpus: CorpusSettings = CorpusSettings()

    sets: dict[Name, SetEntry] = Field(default_factory=dict)
    test_sets: tuple[Name, ...] = ("test",)
    parts: dict[Name, str] = Field(default_factory=dict)  # of a test set, by recording: "*_read"
    features: dict[Name, FrontEndSettings]
    lexicons: dict[Name, LexiconSettings] = Field(default_factory=dict)
    acoustic: dict[Name, AcousticEntry] = Field(default_factory=dict)
    adapted: dict[Name, AdaptedEntry] = Field(default_factory=dict)
    likelihood_of: tuple[Name, ...] = ()  # models to compare on the transcripts of dev and test
    durations_of: tuple[Name, ...] = ()  # models whose alignments give speech rates and durations
    lm: dict[Name, LmSettings] = Field(default_factory=dict)
    graph: GraphSettings = GraphSettings()
    decode: DecodeSettings = DecodeSettings()
    situation: dict[Name, SituationSettings] = Field(default_factory=dict)
    systems: dict[Name, SystemEntry] = Field(default_factory=dict)
    transcripts: dict[Name, TranscriptEntry] = Field(default_factory=dict)  # in place of systems
    gates: dict[Name, GateSettings] = Field(default_factory=dict)
    tuning: Tuning = Tuning()
    captions: StudySettings | None = None
    jackknife: Jackknife | None = None

    listen_minutes: float = Field(10.0, ge=0)  # of misrecognised speech that the report carries
    seed: NonNegativeInt = 0  # also that of every group of settings that gives none of its own
    engine: Literal["builtin", "kaldi"] = "builtin"
    shard_minutes: float = Field(5.0, gt=0)
    encodings: CacheSettings = CacheSettings()
    track_code: bool = True  # false keeps results across edits of the library
    cluster: ClusterSettings = ClusterSettings()

    @property
    def inputs(self) -> list[Path]:
        """The user's files and folders."""
        return list(filter(None, (self.speech, self.games, self.lexicon, *self.text, *self.noise)))

    @property
    def scored_sets(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(("dev", *self.test_sets)))

    @property
    def fold(self) -> Jackknife | None:
        """The jackknife, in the run of one of its folds."""
        return self.jackknife if self.jackknife and self.jackknife.fold else None

    def is_oracle(self, lm: str) -> bool:
        """Whether a language model has read the transcripts that it will be scored on."""
        return "oracle" in self.lm[lm].text or any(map(self.is_oracle, self.lm[lm].mix))

    def set_entry(self, name: str) -> SetEntry:
        return self.sets.get(name) or SetEntry.model_validate({"from": name})

    def lexicon_settings(self, name: str) -> LexiconSettings:
        return self.lexicons.get(name) or LexiconSettings()

    def lineage(self, model: str) -> list[str]:
        """A model, the one that it starts from, and so on back to the flat start."""
        source = (self.adapted.get(model) or self.acoustic[model]).source
        return [model, *self.lineage(source)] if source else [model]

    def base_of(self, model: str) -> str:
        """A model itself, or else the one that it was adapted from."""
        return next(name for name in self.lineage(model) if name in self.acoustic)

    def tree_of(self, model: str) -> str:
        """Adapted and hybrid models keep a GMM's tree and transitions, and so its graph."""
        return next(n for n in self.lineage(model) if n in self.acoustic and not self.is_hybrid(n))

    def is_hybrid(self, model: str) -> bool:
        return self.acoustic[self.base_of(model)].method == "hybrid"

    @property
    def has_hybrids(self) -> bool:
        return any(map(self.is_hybrid, self.used_models()))

    def training_of(self, hybrid: str) -> HeadTraining:
        return (self.adapted.get(hybrid) or self.acoustic[hybrid]).training

    @property
    def handed_down(self) -> dict[str, float]:
        """What every group of settings gets, if it takes that setting and is given none."""
        return {"seed": self.seed, **self.graph.for_aligners}

    def seed_of(self, model: str) -> int:
        return self.seed if model in self.adapted else self.acoustic[model].seed

    def features_of(self, model: str) -> str:
        return self._inherited(model, "features") or "main"

    def lexicon_of(self, model: str) -> str:
        return self._inherited(model, "lexicon") or "main"

    def data_of(self, model: str) -> str:
        if model in self.adapted:
            return self.adapted[model].data
        return self._inherited(model, "data") or "train"

    def used_models(self) -> list[str]:
        """Those that a system needs, each after the one that it starts from."""
        wanted = [m for s in self.systems.values() for m in (s.acoustic, s.excited) if m]
        wanted += [*self.likelihood_of, *self.durations_of]
        wanted += [self.captions.acoustic] if self.captions else []
        return list(dict.fromkeys(name for m in wanted for name in reversed(self.lineage(m))))

    def _inherited(self, model: str, field: str) -> str | None:
        entries = (self.acoustic[name] for name in self.lineage(self.base_of(model)))
        return next(filter(None, (getattr(entry, field) for entry in entries)), None)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for setting, name, choices in _references(self):
            if name is not None and name not in choices:
                known = ", ".join(choices) or "none"
                cure = did_you_mean(name, choices) or f" The choices here: {known}."
                raise ValueError(f"{setting}: '{name}' is not defined.{cure}")
        if problem := next(chain(_conflicts(self), _hybrid_conflicts(self)), None):
            raise ValueError(problem)
        try:
            check_models(self.lm)
        except InputError as error:
            raise ValueError(f"lm: {error.cause}") from None
        for name, system in self.systems.items():
            if self.is_oracle(system.lm) and (system.candidate or "oracle" not in name):
                raise ValueError(
                    f"systems.{name}: its language model has read the test set. "
                    "Put `oracle` in the system's name, and give it `candidate: false`"
                )
        return self


def _references(recipe: Recipe) -> Iterator[tuple[str, str | None, list[str]]]:
    """Each setting that names something, with what it may name. Looking back rules out loops."""

    def before(name: str, entries: Mapping[str, object]) -> list[str]:
        return list(entries)[: list(entries).index(name)]

    sets = list(dict.fromkeys(["train", "adapt", *recipe.sets]))
    models = [*recipe.acoustic, *recipe.adapted]
    for name, entry in recipe.acoustic.items():
        yield f"acoustic.{name}.from", entry.source, before(name, recipe.acoustic)
        yield f"acoustic.{name}.features", entry.features, list(recipe.features)
        yield f"acoustic.{name}.lexicon", entry.lexicon, ["main", *recipe.lexicons]
        yield f"acoustic.{name}.data", entry.data, sets
    for name, adapted in recipe.adapted.items():
        earlier = [*recipe.acoustic, *before(name, recipe.adapted)]
        yield f"adapted.{name}.from", adapted.source, earlier
        yield f"adapted.{name}.data", adapted.data, sets
    yield from (("likelihood_of", name, models) for name in recipe.likelihood_of)
    yield from (("durations_of", name, models) for name in recipe.durations_of)
    if recipe.captions:
        yield "captions.acoustic", recipe.captions.acoustic, models
    for name, lm in recipe.lm.items():
        yield from ((f"lm.{name}.text", source, list(TEXT_SOURCES)) for source in lm.text)
        kept = lm.subwords.keep if lm.subwords else ()
        yield from ((f"lm.{name}.subwords.keep", source, list(TEXT_SOURCES)) for source in kept)
    for name, system in recipe.systems.items():
        yield f"systems.{name}.acoustic", system.acoustic, models
        yield f"systems.{name}.excited", system.excited, list(recipe.adapted)
        yield f"systems.{name}.lm", system.lm, list(recipe.lm)
        yield f"systems.{name}.situation", system.situation, list(recipe.situation)
        yield f"systems.{name}.weights_of", system.weights_of, before(name, recipe.systems)
        yield f"systems.{name}.after", system.after, [*recipe.systems, *recipe.gates]
    for name, follower in recipe.transcripts.items():
        yield f"transcripts.{name}.situation", follower.situation, list(recipe.situation)
    yield from (("tuning.choose_by", name, list(METRICS)) for name in recipe.tuning.choose_by)
    candidates = [name for name, system in recipe.systems.items() if system.candidate]
    for name, gate in recipe.gates.items():
        yield f"gates.{name}.clean", gate.clean, candidates
        yield f"gates.{name}.noisy", gate.noisy, candidates


def _conflicts(recipe: Recipe) -> Iterator[str]:
    for name in sorted(recipe.gates.keys() & {*recipe.systems, "best"}):
        yield f"gates.{name}: a system has this name too. Rename one"
    if "best" in recipe.systems:
        yield "systems.best: this name is given to the winner on dev. Choose another"
    if "best" in recipe.transcripts:
        yield "transcripts.best: this name is given to the winner on dev. Choose another"
    if recipe.transcripts and (recipe.systems or recipe.jackknife or not recipe.sport):
        yield "transcripts: these need a `sport`, and take the place of `systems` and `jackknife`"
    if not (recipe.transcripts or any(system.candidate for system in recipe.systems.values())):
        yield "systems: at least one must be a candidate for `best`"
    for name in sorted(recipe.acoustic.keys() & recipe.adapted.keys()):
        yield f"adapted.{name}: an acoustic model has this name too. Rename one"
    for name in recipe.used_models():
        if recipe.features_of(name) not in recipe.features:
            yield f"features.main: {name} uses this front end. Keep it, or give {name} `features`"
    for name, entry in recipe.acoustic.items():
        if entry.source is None and entry.method != "mono":
            yield f"acoustic.{name}: only `mono` can start from nothing. Add `from`"
        if entry.source and recipe.features_of(name) != recipe.features_of(entry.source):
            yield f"acoustic.{name}.features: a model keeps the features of the one it starts from"
    for name, system in recipe.systems.items():
        if system.excited and recipe.base_of(system.excited) != recipe.base_of(system.acoustic):
            yield f"systems.{name}.excited: it must be adapted from the same model as `acoustic`"
        if system.situation and not recipe.sport:
            yield f"systems.{name}.situation: the situation pass needs a `sport`"
        if system.n_best and not system.first_pass:
            yield f"systems.{name}.n_best: this is for rescoring, so it needs `first_pass`"


_HYBRID_ONLY = {"encoder", "head", "training"}
_FOR_ANY_MODEL = {
    "source",
    "method",
    "data",
    "emotion",
    "minutes",
    "speaker_minutes",
    "seed",
    "align",
}


def _hybrid_conflicts(recipe: Recipe) -> Iterator[str]:
    """What only one kind of acoustic model can do. A setting that did nothing would mislead."""
    for section, entries in (("acoustic", recipe.acoustic), ("adapted", recipe.adapted)):
        for name, entry in entries.items():
            is_hybrid, fields = recipe.is_hybrid(name), type(entry).model_fields
            given = {key for key, value in entry if value != fields[key].default} - _FOR_ANY_MODEL
            for key in sorted(given - _HYBRID_ONLY if is_hybrid else given & _HYBRID_ONLY):
                kind = "GMMs" if is_hybrid else "the method `hybrid`"
                yield f"{section}.{name}.{key}: this is only for {kind}"
            if entry.source and recipe.is_hybrid(entry.source) and not is_hybrid:
                yield f"{section}.{name}.from: a GMM cannot start from a hybrid model"
    for name in filter(recipe.is_hybrid, recipe.used_models()):
        mfcc = recipe.features[recipe.features_of(name)].mfcc
        if (mfcc.sample_rate, mfcc.frame_shift_ms) != (16000, 10):
            yield f"features.{recipe.features_of(name)}: {name} needs 16 kHz and 10 ms frames"
        for set_name in (recipe.data_of(name), *recipe.scored_sets):
            if any(each.tempo != 1 for each in recipe.set_entry(set_name).conditions):
                yield f"sets.{set_name}: {name} hears the waveform, which `tempo` does not change"
    studied = {"likelihood_of": recipe.likelihood_of, "durations_of": recipe.durations_of}
    studied["captions.acoustic"] = (recipe.captions.acoustic,) if recipe.captions else ()
    for setting, names in studied.items():
        yield from (f"{setting}: this takes GMMs, not {n}" for n in names if recipe.is_hybrid(n))
    for name, system in recipe.systems.items():
        if recipe.is_hybrid(system.acoustic) and (system.unsupervised or system.adapted_passes > 1):
            yield f"systems.{name}: `unsupervised` and `adapted_passes` are only for GMMs"
