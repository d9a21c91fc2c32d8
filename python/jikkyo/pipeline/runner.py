"""Running a recipe's stages in order, making only what is stale."""

import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from jikkyo.base.errors import InputError
from jikkyo.base.files import naming_errors, write_lines
from jikkyo.base.parallel import SerialMapper
from jikkyo.pipeline.cluster.launchers import find_launcher
from jikkyo.pipeline.cluster.mapper import ClusterMapper
from jikkyo.pipeline.cluster.workers import open_workers, wait_for_killed_runs
from jikkyo.pipeline.experiment import Experiment
from jikkyo.pipeline.jobs import LocalMapper, cpu_seconds
from jikkyo.pipeline.progress import ProgressMapper, progress_bars
from jikkyo.pipeline.recipe import Recipe
from jikkyo.pipeline.settings_file import SettingsFile
from jikkyo.pipeline.stages.prepare import without_missing_audio
from jikkyo.pipeline.steps import Stage, find_stages
from jikkyo.pipeline.targets import Target, TargetStore
from jikkyo.pipeline.work import Work
from jikkyo.report.runs import forget_sweep

log = logging.getLogger(__name__)


def recipe_stages(recipe: Recipe) -> list[Stage]:
    """The stages that a recipe lists, in order."""
    known = find_stages()
    if unknown := sorted(set(recipe.stages) - known.keys()):
        raise InputError(f"stages: there is no stage {unknown[0]}; they run from 0 to {max(known)}")
    return [known[number] for number in sorted(set(recipe.stages))]


def choose_stages(recipe: Recipe, first: int, last: int | None) -> list[Stage]:
    """A recipe's stages from `first` to `last`."""
    stages = recipe_stages(recipe)
    chosen = [s for s in stages if s.number >= first and (last is None or s.number <= last)]
    if not chosen:
        numbers = " ".join(str(stage.number) for stage in stages)
        raise InputError(f"--stage and --stop-stage select none of this recipe's stages: {numbers}")
    return chosen


def check_stages(stages: Sequence[Stage], recipe: Recipe, work: Work) -> None:
    """Make the checks that cost little, before any long work."""
    work.check_outside(recipe.inputs)
    work.remembered()  # refuses the work directory of a later release
    unstarted = Experiment(recipe, work, SerialMapper(), SerialMapper())
    for stage in stages:
        stage.check(unstarted)


def run_recipe(
    recipe: Recipe,
    work: Work,
    first: int = 0,
    last: int | None = None,
    jobs: int | None = None,
    command: str = "local",
    started_with: Mapping[str, object] | None = None,
    lenders: Sequence[Work] = (),
) -> list[Stage]:
    """Bring stages `first` to `last` up to date, and return them.

    An output that one of the `lenders` has made is taken from there. Without any lenders, the
    earlier stages must have run.
    """
    earlier = [stage for stage in recipe_stages(recipe) if stage.number < first]
    chosen = choose_stages(recipe, first, last)
    if earlier and not (work.exists() or lenders):
        raise _too_early(earlier[0], chosen[0], work)
    launcher = None if command == "local" else find_launcher(command, recipe.cluster)
    check_stages(chosen, recipe, work)
    with ExitStack() as stack:
        stack.enter_context(work.locked())
        wait_for_killed_runs(work.root, recipe.cluster)
        local, cluster = stack.enter_context(LocalMapper(jobs)), None
        if launcher:
            workers = stack.enter_context(open_workers(work.root, launcher, recipe.cluster))
            cluster = ClusterMapper(workers)
        runner = _Runner(without_missing_audio(recipe), work, local, cluster, lenders, stack)
        stale = [stage.number for stage in earlier if not runner.require(stage, chosen[0])]
        work.remember(started_with or {})
        forget_sweep(work.root)
        settings = SettingsFile(recipe, work)
        settings.update((stage.number for stage in earlier), stale)
        for stage in chosen:
            settings.update([stage.number])
            with _blaming_gaps(stage, recipe, work):
                runner.run(stage)
    return chosen


class _Runner:
    def __init__(
        self,
        recipe: Recipe,
        work: Work,
        local: LocalMapper,
        cluster: ClusterMapper | None,
        lenders: Sequence[Work],
        stack: ExitStack,
    ) -> None:
        bars = stack.enter_context(progress_bars())
        here = ProgressMapper(local, bars)
        jobs = ProgressMapper(cluster, bars) if cluster else here
        self._experiment = Experiment(recipe, work, jobs, here)
        self._store = TargetStore(work.root)
        self._lenders = [TargetStore(lender.root) for lender in lenders]
        self._local, self._cluster = local, cluster
        self._timings = ["stage\tname\twall_s\tcpu_s"]

    def require(self, stage: Stage, wanted: Stage) -> bool:
        """Accept an earlier stage's outputs as they are, and say whether they are fresh."""
        targets = []
        for target in stage.targets(self._experiment):
            if not self._store.is_complete(target):
                if not self._lenders:
                    raise _too_early(stage, wanted, self._experiment.work)
                if not self._borrow(target, fingerprint := self._fingerprint(stage, target)):
                    self._make(stage, target, fingerprint)
            targets.append(target)
        is_fresh = all(self._is_fresh(t, self._fingerprint(stage, t)) for t in targets)
        if not is_fresh:
            log.warning(
                "%s ran with other inputs, settings or code; --stage %d brings it up to date",
                *(stage, stage.number),
            )
        self._add_timing(stage, targets)
        return is_fresh

    def run(self, stage: Stage) -> None:
        targets, made, borrowed = [], 0, 0
        for target in stage.targets(self._experiment):
            targets.append(target)
            fingerprint = self._fingerprint(stage, target)
            if self._is_fresh(target, fingerprint):
                continue
            if self._borrow(target, fingerprint):
                borrowed += 1
                continue
            if not made:
                log.info("%s: %s", stage, stage.summary)
            self._make(stage, target, fingerprint)
            made += 1
        if targets and not made:
            log.info("%s: %s", stage, "shared with another run" if borrowed else "up to date")
        self._add_timing(stage, targets)
        write_lines(self._experiment.work.timings, self._timings)

    def _borrow(self, target: Target, fingerprint: str) -> bool:
        recipe, work = self._experiment.recipe, self._experiment.work
        work.check_apart(target.folder, recipe.inputs)
        return any(
            self._store.borrow(target, fingerprint, recipe.track_code, lender)
            for lender in self._lenders
        )

    def _make(self, stage: Stage, target: Target, fingerprint: str) -> None:
        name, work = self._store.name(target), self._experiment.work
        log.info("  %s", name)
        scratch = self._store.scratch(target, fingerprint)
        if self._cluster:
            self._cluster.begin(scratch, work.logs / name, stage.name)
        wall, cpu = time.monotonic(), self._cpu_seconds()
        with naming_errors(target.folder):
            if self._cluster and stage.runs_as_job:
                where = stage, self._experiment.recipe, work, name, scratch
                self._experiment.run_as_job(name, _make_alone, *where)
            else:
                target.make(scratch)
        cost = (time.monotonic() - wall, self._cpu_seconds() - cpu)
        self._store.install(target, scratch, fingerprint, cost)

    def _fingerprint(self, stage: Stage, target: Target) -> str:
        return self._store.fingerprint(target, stage.code_version)

    def _is_fresh(self, target: Target, fingerprint: str) -> bool:
        return self._store.is_fresh(target, fingerprint, self._experiment.recipe.track_code)

    def _cpu_seconds(self) -> float:
        elsewhere = self._cluster.cpu_seconds if self._cluster else 0.0
        return cpu_seconds() + self._local.cpu_seconds + elsewhere

    def _add_timing(self, stage: Stage, targets: Sequence[Target]) -> None:
        """What the stage's present outputs cost, in whichever runs made them."""
        if targets:
            wall, cpu = map(sum, zip(*map(self._store.cost, targets), strict=True))
            self._timings.append(f"{stage.number}\t{stage.name}\t{wall:.2f}\t{cpu:.2f}")


def _make_alone(stage: Stage, recipe: Recipe, work: Work, name: str, scratch: Path) -> None:
    """A target cannot be sent to a job, so the job plans the stage again to find it."""
    store, serial = TargetStore(work.root), SerialMapper()
    targets = stage.targets(Experiment(recipe, work, serial, serial))
    next(target for target in targets if store.name(target) == name).make(scratch)


@contextmanager
def _blaming_gaps(stage: Stage, recipe: Recipe, work: Work) -> Iterator[None]:
    """A missing file of the work directory may be the output of a stage that the recipe lacks."""
    try:
        yield
    except FileNotFoundError as error:
        gaps = [s for n, s in find_stages().items() if n < stage.number and n not in recipe.stages]
        if not gaps or not str(error.filename).startswith(str(work.root)):
            raise
        cause = f"{stage} needs this file. Add the stage that writes it to the recipe's `stages`"
        raise InputError(
            f"{cause}, which lacks {', '.join(map(str, gaps))}.", error.filename
        ) from None


def _too_early(missing: Stage, wanted: Stage, work: Work) -> InputError:
    return InputError(
        f"{wanted} needs the output of {missing}, which is missing or incomplete; "
        f"run with --stage {missing.number} first",
        work.root,
    )
