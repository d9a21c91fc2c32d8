"""What a stage is given: the recipe, the work directory, and ways to spread its work."""

import json
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from jikkyo.base.errors import InputError, TaskError
from jikkyo.base.parallel import Mapper, Result
from jikkyo.pipeline.prepared import CorpusInfo, PreparedSet
from jikkyo.pipeline.recipe import Recipe, SystemEntry
from jikkyo.pipeline.shards import StoredShard
from jikkyo.pipeline.work import Work
from jikkyo.situation.settings import Weights
from jikkyo.sport.rules import Sport, load_sport
from jikkyo.text.language import Language
from jikkyo.text.lexicon import Lexicon, read_lexicon

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Experiment:
    """One run of a recipe, as its stages see it.

    Some properties read a stage's output, so only the stages after that one may use them.
    """

    recipe: Recipe
    work: Work
    jobs: Mapper  # the cluster, if there is one
    local: Mapper  # always this machine
    _prepared: dict[str, PreparedSet] = field(default_factory=dict)

    @property
    def speech_folder(self) -> Path | None:
        """The speech corpus: the user's, or else the one that stage 0 makes."""
        simulated = self.work.simulated / "speech" if self.recipe.simulate.speech else None
        return self.recipe.speech or simulated

    @property
    def games_folder(self) -> Path | None:
        """The tagged games: the user's, or else those that stage 0 makes."""
        wanted = self.recipe.simulate.games or self.recipe.simulate.news
        return self.recipe.games or (self.work.simulated / "games" if wanted else None)

    @property
    def spoken_text(self) -> tuple[Path, ...]:
        """Text that stage 0 turns into test speech, which no language model may read whole."""
        return self.recipe.text if self.recipe.simulate.speak_text and not self.recipe.games else ()

    @property
    def text_paths(self) -> tuple[Path, ...]:
        """The background text for language models."""
        simulated = (self.work.simulated / "text",) if self.recipe.simulate.text else ()
        return simulated if self.spoken_text else self.recipe.text or simulated

    @property
    def will_simulate(self) -> bool:
        """Whether stage 0 has audio to make that it has not made before."""
        folders = filter(None, (self.speech_folder, self.games_folder))
        return any(f.is_relative_to(self.work.simulated) and not f.exists() for f in folders)

    @cached_property
    def sport(self) -> Sport | None:
        return load_sport(self.recipe.sport) if self.recipe.sport else None

    @property
    def rules(self) -> str | None:
        """The text of the sport's file, for the settings of a target that uses it."""
        return self.sport.source if self.sport else None

    @cached_property
    def corpus(self) -> CorpusInfo:
        """What stage 1 found out about the speech corpus."""
        return CorpusInfo.model_validate_json((self.work.corpus / "info.json").read_bytes())

    @property
    def sport_terms(self) -> dict[str, str | None]:
        """The sport's terms in the corpus's language, with their readings."""
        code = self.corpus.language
        return self.sport.terms(code) if self.sport and code in self.sport.languages else {}

    @cached_property
    def given_lexicon(self) -> Lexicon | None:
        """The corpus's own pronunciations and the user's."""
        path = self.work.corpus / "lexicon.txt"
        return read_lexicon(path) if path.exists() else None

    @cached_property
    def names(self) -> dict[str, str | None]:
        """The names on the rosters, with their readings."""
        return json.loads((self.work.text / "names.json").read_bytes())

    def language(self, names: Mapping[str, str | None] | None = None) -> Language:
        """Splits and pronounces text, keeping the sport's terms and `names` whole."""
        terms = {**self.sport_terms, **(names or {})}
        return Language(self.corpus.language, terms, self.given_lexicon)

    @property
    def prepared_sets(self) -> list[str]:
        return ["train", "adapt", "dev", "test"] if self.games_folder else list(self.corpus.sets)

    @property
    def plotted_sets(self) -> list[str]:
        """Train, test and any games to adapt to, as far as they have audio."""
        return [name for name in ("train", "adapt", "test") if self.prepared(name).seconds]

    def prepared(self, name: str) -> PreparedSet:
        """A set as stage 1 wrote it. Without games, `adapt` is the corpus's training set."""
        name = "train" if name == "adapt" and not self.games_folder else name
        if name not in self.prepared_sets:
            known = ", ".join(self.prepared_sets)
            raise InputError(f"the recipe uses the set '{name}', and the data has only: {known}.")
        return self._prepared.setdefault(name, PreparedSet(self.work.data(name)))

    def source(self, set_name: str) -> PreparedSet:
        """The prepared set behind one of the recipe's sets."""
        return self.prepared(self.recipe.set_entry(set_name).source)

    def is_synthetic(self, set_name: str) -> bool:
        games = self.source(set_name).games
        return any(game.synthetic for game in games) if games else self.corpus.synthetic

    def lang(self, model: str) -> Path:
        """The lang directory that a model is trained or adapted with."""
        data = self.source(self.recipe.data_of(model))
        return self.work.lang(self.recipe.lexicon_of(model), data.folder.name)

    def features(self, front_end: str, set_name: str) -> Path:
        """The folder of a set's raw features.

        Sets with the same audio share one folder, and so do front ends with the same MFCCs.
        """
        known = self.recipe.features
        front_end = next(name for name in known if known[name].mfcc == known[front_end].mfcc)
        is_plain = set_name not in self.recipe.sets
        if is_plain and self.source(set_name).folder.name not in self.recipe.sets:
            set_name = self.source(set_name).folder.name
        return self.work.features(front_end, set_name)

    def shards(
        self, front_end: str, set_name: str, emotion: str | None = None
    ) -> list[StoredShard]:
        """Handles on a set's features, one for each job. `emotion` keeps only such speech."""
        folder, data = self.features(front_end, set_name), self.source(set_name).folder
        rows = (line.split(" ") for line in (folder / "shards").read_text("utf-8").splitlines())
        stored = self.work.front_end(front_end)
        return [StoredShard(folder / ark, stored, data, tag, emotion) for ark, tag in rows]

    def audio_inputs(self, front_end: str, set_name: str) -> list[Path]:
        """What the features of `shards` depend on."""
        return [self.features(front_end, set_name), self.work.front_end(front_end)]

    def speech_inputs(self, front_end: str, set_name: str) -> list[Path]:
        """As `audio_inputs`, with the transcripts and emotion labels."""
        labels = (self.source(set_name).folder / name for name in ("text", "utt2emotion"))
        return [*self.audio_inputs(front_end, set_name), *labels]

    def run_as_job(self, name: str, function: Callable[..., Result], *arguments: object) -> Result:
        """One heavy call: a task on the cluster, if there is one and it fits in a job there."""
        if self.jobs is not self.local:
            try:
                (result,) = self.jobs.map(name, function, [arguments])
                return result
            except TaskError as error:
                log.warning("%s\nIt may need more than a job is given, so it now runs here.", error)
        return function(*arguments)

    def trainers(self, set_name: str) -> Mapper:
        """The mapper to train with, which `cluster.train_above_minutes` may keep local."""
        copies = len(self.recipe.set_entry(set_name).conditions)
        minutes = copies * sum(self.source(set_name).seconds.values()) / 60
        return self.jobs if minutes >= self.recipe.cluster.train_above_minutes else self.local

    @cached_property
    def systems(self) -> dict[str, SystemEntry]:
        """The recipe's systems, without those whose language model had no text."""
        systems = {
            name: system
            for name, system in self.recipe.systems.items()
            if (self.work.lm(system.lm) / "lexicon.txt").exists()
        }
        if not any(system.candidate for system in systems.values()):
            raise InputError("no system has any text for its language model. Give --text.")
        return systems

    def weights(self, system: str) -> Weights:
        """A system's weights, as stage 10 chose them on dev."""
        path = self.work.system(system, "weights") / "weights.json"
        return Weights.model_validate_json(path.read_bytes())
