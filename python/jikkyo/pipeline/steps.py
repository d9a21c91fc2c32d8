"""Finding the numbered stages in `steps/`.

A Python stage defines `targets(experiment)`, and optionally `check(experiment)`, which runs before
any long work. A change to any module that it imports makes it stale; `CODE` may name files and
folders that it uses without importing them. With `RUNS_AS_JOB`, each target is made in one task on
the cluster, which suits heavy work that is no map. A shell stage says what it needs in its opening
comments, and makes one target:

    # What the stage does.
    # output: folder              made by the script, which is given a folder to fill as $1
    # inputs: folder folder       of the work directory, which is $WORK
    # settings: section section   of the recipe, in the JSON file $SETTINGS
    # code: package package
"""

import ast
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from jikkyo import __version__
from jikkyo.base.errors import JikkyoError
from jikkyo.base.files import write_text
from jikkyo.base.resources import load_script, resource
from jikkyo.pipeline.sources import locate, source_digest
from jikkyo.pipeline.targets import Target

if TYPE_CHECKING:
    from jikkyo.pipeline.experiment import Experiment


@dataclass(frozen=True)
class Stage:
    """One numbered file of `steps/`."""

    number: int
    name: str
    path: Path

    def __str__(self) -> str:
        return f"stage {self.number} ({self.name})"

    @property
    def summary(self) -> str:
        source = self.path.read_text("utf-8")
        if self._is_shell:
            return source.splitlines()[1].removeprefix("#").strip()
        return (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]

    def check(self, experiment: "Experiment") -> None:
        if not self._is_shell and hasattr(load_script(self.path), "check"):
            load_script(self.path).check(experiment)

    @property
    def code(self) -> list[Path]:
        """Its own file, and what it says that it uses besides its imports."""
        if self._is_shell:
            return [self.path, *map(locate, self._declared("code"))]
        return [self.path, *map(locate, getattr(load_script(self.path), "CODE", ()))]

    @property
    def runs_as_job(self) -> bool:
        return not self._is_shell and getattr(load_script(self.path), "RUNS_AS_JOB", False)

    @cached_property
    def code_version(self) -> str:
        return f"{__version__} {source_digest(self.code)}"

    def targets(self, experiment: "Experiment") -> Iterator[Target]:
        """Each target is made before the next is asked for, so it may be read to plan the next."""
        if not self._is_shell:
            yield from load_script(self.path).targets(experiment)
            return
        root = experiment.work.root
        sections = set(self._declared("settings"))
        settings = experiment.recipe.model_dump(mode="json", include=sections)
        inputs = [root / name for name in self._declared("inputs")]
        make = partial(self._run_shell, experiment, settings)
        yield Target(root / self._declared("output")[0], make, inputs, settings)

    @property
    def _is_shell(self) -> bool:
        return self.path.suffix == ".sh"

    def _declared(self, key: str) -> list[str]:
        found = re.search(rf"^# {key}:(.*)$", self.path.read_text("utf-8"), re.MULTILINE)
        return found[1].split() if found else []

    def _run_shell(self, experiment: "Experiment", settings: object, out: Path) -> None:
        write_text(out / ".settings.json", json.dumps(settings))
        variables = {
            "PYTHON": sys.executable,
            "WORK": str(experiment.work.root),
            "SETTINGS": str(out / ".settings.json"),
        }
        finished = subprocess.run(["bash", self.path, out], env=os.environ | variables, check=False)
        if finished.returncode:
            raise JikkyoError(f"{self} failed with status {finished.returncode}")


def find_stages() -> dict[int, Stage]:
    """Every stage in `steps/`, by number."""
    stages = {}
    for path in sorted(resource("steps").iterdir()):
        if named := re.fullmatch(r"(\d+)_(\w+)\.(?:py|sh)", path.name):
            stages[int(named[1])] = Stage(int(named[1]), named[2], path)
    return stages
