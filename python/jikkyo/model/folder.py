"""Reading a `model/` folder. It holds data only, and no path to anything outside itself."""

import shutil
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from jikkyo.acoustic.settings import AdaptSettings
from jikkyo.acoustic.system import System, read_system, write_system
from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.base.settings import Settings
from jikkyo.features.frontend import FrontEnd, read_front_end
from jikkyo.formats.documents import check_version, read_json, validate_settings
from jikkyo.formats.plain_text import AnyPath
from jikkyo.kaldi.fst import Fst, read_fst
from jikkyo.kaldi.lang import Lang, read_lang
from jikkyo.lm.arpa import read_arpa
from jikkyo.lm.model import NgramModel
from jikkyo.model.lexicons import LexiconSettings, build_lang
from jikkyo.recognition.acoustic_model import AcousticModel
from jikkyo.recognition.folders import read_acoustic_model
from jikkyo.recognition.hybrid import HybridModel, write_hybrid
from jikkyo.recognition.passes import PassPlan
from jikkyo.recognition.utterances import UtteranceDecoder
from jikkyo.search.settings import DecodeSettings, GraphSettings
from jikkyo.situation.model import SituationModel, load_model
from jikkyo.situation.settings import Weights
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Lexicon, read_lexicon

FORMAT_VERSION = 2  # 1 has no `sport`, `adapted_passes` or `unsupervised`, and no hybrid
ENCODER = "encoder"  # a folder that stands in for the encoder that a hybrid's head names
CAUTIOUS_WEIGHT = 0.9  # where dev had no manuscripts: commentary is seldom read from them


class Manifest(Settings):
    """The content of `model.json`."""

    version: int = FORMAT_VERSION
    recipe: str
    system: str
    language: str
    sport: str | None = None  # whose talk its language model knows
    tokens: Literal["words", "morae"]
    synthetic: bool  # some of the speech that it learnt from was
    terms: dict[str, str | None]  # kept as one word, with their readings
    lexicon: LexiconSettings
    graph: GraphSettings
    decode: DecodeSettings
    weights: Weights
    # Of the language model, against a day's manuscripts.
    long_term_weight: float = Field(default=CAUTIOUS_WEIGHT, gt=0, le=1)
    adapted_passes: int = Field(default=1, ge=1, le=10)  # these two as in a recipe's system
    unsupervised: AdaptSettings | None = None

    @field_validator("graph", mode="before")
    @classmethod
    def _as_it_was_built(cls, graph: object) -> object:
        """A graph from before `skip_scale` has Kaldi's weights, and a day's graph must match it."""
        return {"skip_scale": 1.0, **graph} if isinstance(graph, dict) else graph

    @property
    def plan(self) -> PassPlan:
        return PassPlan(self.decode, self.adapted_passes, self.unsupervised)


@dataclass(frozen=True)
class Model:
    """A trained recogniser, as `open_model` gives it. Each part is read when it is first used."""

    folder: Path
    manifest: Manifest
    _: KW_ONLY
    follows: SituationModel | None = None  # in place of the folder's own situation model
    notes: tuple[str, ...] = ()  # for the readers of what it transcribes

    @cached_property
    def front_end(self) -> FrontEnd:
        return read_front_end(self.folder / "frontend.json")

    @cached_property
    def normal(self) -> System:
        """This and the next two are for a folder of GMMs. `acoustic_model` gives any kind."""
        return read_system(self.folder / "normal")

    @cached_property
    def excited(self) -> System | None:
        """It has the tree, transitions and features of `normal`."""
        return read_system(self.folder / "excited") if (self.folder / "excited").is_dir() else None

    @cached_property
    def unadapted(self) -> System | None:
        """What `normal` was adapted from, which suits other voices better."""
        folder = self.folder / "unadapted"
        return read_system(folder) if folder.is_dir() else None

    @cached_property
    def lang(self) -> Lang:
        return read_lang(self.folder / "lang")

    @property
    def has_graph(self) -> bool:
        """A ready model comes without `lang/` and `HCLG.fst`, which are built for each day."""
        return (self.folder / "lang").exists() or (self.folder / "HCLG.fst").exists()

    @cached_property
    def graph(self) -> Fst:
        return read_fst(self.folder / "HCLG.fst")

    @cached_property
    def lm_template(self) -> NgramModel:
        """The language model before a roster fills its names and manuscripts are mixed in."""
        return read_arpa(self.folder / "template.arpa.gz")

    @cached_property
    def lexicon(self) -> Lexicon:
        """The words of the graph, in the language's phones."""
        return read_lexicon(self.folder / "lexicon.txt")

    @cached_property
    def situation(self) -> SituationModel | None:
        is_stored = (self.folder / "situation.json").is_file()
        return self.follows or (load_model(self.folder) if is_stored else None)

    def acoustic_model(self, name: str) -> AcousticModel | None:
        """The model `normal`, `excited` or `unadapted`, if the folder has it."""
        if name != "normal" and not (self.folder / name).is_dir():
            return None
        encoder = self.folder / ENCODER if (self.folder / ENCODER).is_dir() else None
        shift = self.front_end.settings.mfcc.frame_shift
        return read_acoustic_model(self.folder / name, shift, encoder)

    @cached_property
    def acoustic_models(self) -> list[AcousticModel]:
        """The normal model, then the excited one if there is one."""
        return [*filter(None, map(self.acoustic_model, ("normal", "excited")))]

    def decoder(self, lang: Lang, graph: Fst) -> UtteranceDecoder:
        """A decoder for one recording, with the folder's own lang and graph or with a day's."""
        plan, weights = self.manifest.plan, self.manifest.weights
        return UtteranceDecoder(self.acoustic_models, lang, graph, plan, weights)

    def language(self, terms: Mapping[str, str | None] | None = None) -> Language:
        """Splits and pronounces text as in training, with `terms` such as names besides."""
        path = self.folder / "given_lexicon.txt"
        given = read_lexicon(path) if path.is_file() else None
        return Language(self.manifest.language, {**self.manifest.terms, **(terms or {})}, given)

    def lang_for(self, lexicon: Lexicon) -> Lang:
        """Any words, spelt in this model's units."""
        return build_lang(lexicon, self.manifest.lexicon, self.acoustic_models[0].phones)


def open_model(folder: AnyPath) -> Model:
    """Open a `model/` folder, or the work directory that holds one."""
    for candidate in (Path(folder), Path(folder, "model")):
        path = candidate / "model.json"
        if path.is_file():
            document = read_json(path)
            check_version(document, FORMAT_VERSION, path)
            return Model(candidate.absolute(), validate_settings(Manifest, document, path))
    cause = "there is no model.json in it" if Path(folder).exists() else "no such folder"
    raise InputError(f"{cause}. Give the model/ folder of a finished recipe.", folder)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Write `model.json` into a model folder."""
    write_text(folder / "model.json", manifest.model_dump_json(indent=1) + "\n")


def copy_acoustic_model(source: Path, folder: Path, name: str) -> None:
    """Put an acoustic model into a model folder, with its encoder if the hub does not have that."""
    model = read_acoustic_model(source)
    if not isinstance(model, HybridModel):
        write_system(model.system, folder / name)
        return
    info = model.head.info
    if (encoder := Path(info.encoder.name).expanduser()).is_dir():
        (folder / ENCODER).mkdir(exist_ok=True)
        for path in (encoder / "config.json", *encoder.glob("*.safetensors")):
            shutil.copyfile(path, folder / ENCODER / path.name)
        renamed = info.encoder.model_copy(update={"name": ENCODER})
        info = info.model_copy(update={"encoder": renamed})
    write_hybrid(replace(model, head=replace(model.head, info=info)), folder / name)
