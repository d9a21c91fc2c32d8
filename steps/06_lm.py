"""Build the n-gram models: background, commentary, their mixture, and each broadcast's TDLM."""

import logging
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.lm.arpa import write_arpa
from jikkyo.lm.catalogue import Catalogue
from jikkyo.lm.long_term import parts_of
from jikkyo.lm.sources import Broadcast
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.plan import GENERAL, arpa_name
from jikkyo.pipeline.prepared import UNHEARD, merge_lexicons, write_column
from jikkyo.pipeline.recipe import CORPUS_LM
from jikkyo.pipeline.stages.lm import broadcasts, make_catalogue, oracle_sets, perplexity_table
from jikkyo.pipeline.targets import Target
from jikkyo.scoring.panels import write_panels
from jikkyo.text.lexicon import write_lexicon

log = logging.getLogger("jikkyo")

RUNS_AS_JOB = True


def check(experiment: Experiment) -> None:
    for name, settings in experiment.recipe.lm.items():
        if settings.arpa not in (None, CORPUS_LM) and not Path(settings.arpa or "").is_file():
            raise InputError(f"no such file, for lm.{name}.arpa. Correct the path.", settings.arpa)


def targets(experiment: Experiment) -> Iterator[Target]:
    recipe, work = experiment.recipe, experiment.work
    catalogue = cache(partial(make_catalogue, experiment))
    texts = [experiment.source(name).folder / "text" for name in ("train", "adapt", "dev")]
    texts.append(experiment.prepared("adapt").folder / UNHEARD)
    scored = [experiment.source(name).folder for name in recipe.scored_sets]
    rosters = [folder / "rosters" for folder in scored]
    starts = {key: broadcast.start for key, broadcast in broadcasts(experiment).items()}
    names = list(dict.fromkeys(system.lm for system in recipe.systems.values()))
    for name in names:
        systems = (system for system in recipe.systems.values() if system.lm == name)
        orders = sorted({system.first_pass for system in systems if system.first_pass})
        parts = {part: recipe.lm[part] for part in parts_of(recipe.lm, name)}
        files = [part.arpa for part in parts.values() if part.arpa and part.arpa != CORPUS_LM]
        files += [prepared.folder for prepared in oracle_sets(experiment, name)]
        yield Target(
            work.lm(name),
            partial(make, experiment, catalogue, name, orders),
            [*texts, *rosters, *files, work.text, work.corpus, work.pronunciations],
            (parts, orders, starts),
        )
    yield Target(
        work.root / "perplexities",
        lambda out: write_panels(out, [perplexity_table(experiment, catalogue(), names)]),
        [*map(work.lm, names), *(folder / "text" for folder in scored)],
        recipe.parts,
    )


def make(
    experiment: Experiment,
    catalogue: Callable[[], Catalogue],
    name: str,
    orders: list[int],
    out: Path,
) -> None:
    models, days = catalogue(), broadcasts(experiment)
    general = models.build(name)
    if general is None:
        log.info("    no text for this model, so its systems are left out")
        return
    days = days if models.varies(name, days.values()) else {}
    keys: dict[Broadcast, str] = {}  # recordings with one start and roster share a model
    shared = {recording: [keys.setdefault(day, recording)] for recording, day in days.items()}
    lexicon, vocabulary = dict(general.lexicon), set[str]()
    for broadcast, key in [(None, GENERAL), *keys.items()]:
        for order in (None, *orders):
            built = models.build(name, broadcast, order)
            if built is None:
                cause = f"language model '{name}' has no text from before {key} starts."
                raise InputError(f"{cause} Add older text, or correct the game's starts_at.")
            write_arpa(out / arpa_name(key, order), built.model)
            lexicon |= built.lexicon
            vocabulary.update(built.model.vocabulary)
    write_arpa(out / "template.arpa.gz", general.template)
    if weight := models.later_weight(name):
        write_text(out / "long_term_weight", f"{weight}\n")
    write_column(out / "broadcasts", shared)
    oracle = (prepared.folder / "lexicon.txt" for prepared in oracle_sets(experiment, name))
    known = merge_lexicons([experiment.work.pronunciations, *oracle])
    guessed, _ = experiment.language().lexicon(vocabulary - known.keys() - lexicon.keys())
    found = {word: known[word] for word in vocabulary & known.keys()}
    write_lexicon(out / "lexicon.txt", found | guessed | lexicon)
