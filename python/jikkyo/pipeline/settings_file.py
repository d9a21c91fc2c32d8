"""`settings.yaml`: every setting of a run, written as a recipe that repeats it."""

import shlex
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from jikkyo import __version__
from jikkyo.base.files import set_aside, write_text
from jikkyo.base.resources import resource
from jikkyo.captions.settings import OWN_ALIGNMENT
from jikkyo.formats.documents import format_yaml
from jikkyo.pipeline.recipe import CORPUS_LM, Recipe
from jikkyo.pipeline.work import Work
from jikkyo.report.runs import SETTINGS, read_settings

_HEADER = "# Every setting of this run. To repeat it: ./run.sh --recipe THIS_FILE --work NEW_DIR\n"
_NO_FILES = (CORPUS_LM, OWN_ALIGNMENT)
_MAY_NAME_A_FILE = ("sport", "topology")  # as text, since they may also name something built in


class SettingsFile:
    """Keeps `settings.yaml` true while a run goes on.

    Its `stale_stages` are those whose outputs, if there are any, come from other settings.
    """

    def __init__(self, recipe: Recipe, work: Work) -> None:
        self._path = work.root / SETTINGS
        self._settings = settings_in_force(recipe)
        before = read_settings(work.root)
        if before is None:
            set_aside(self._path)
        is_unchanged = before is not None and before.values == self._settings
        self._stale = set(before.stale_stages if before and is_unchanged else recipe.stages)

    def update(self, fresh: Iterable[int], stale: Iterable[int] = ()) -> None:
        self._stale = self._stale.difference(fresh).union(stale)
        about = {
            "command": shlex.join([_program(), *sys.argv[1:]]),
            "jikkyo_version": __version__,
            "commit": _commit(),
            "stale_stages": sorted(self._stale),
        }
        write_text(self._path, f"{_HEADER}{format_yaml(about)}\n{format_yaml(self._settings)}")


def settings_in_force(recipe: Recipe) -> dict[str, Any]:
    """A recipe as plain data that means the same from any folder.

    What a group takes from the recipe is left out, so that `--set seed=N` still reaches it.
    """
    general = [*recipe.handed_down.items()]

    def plain(value: Any, key: object = None) -> Any:
        if isinstance(value, dict):
            return {k: plain(v, k) for k, v in value.items() if (k, v) not in general}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if isinstance(value, Path):
            return str(value.absolute() if value not in _NO_FILES and value.exists() else value)
        if key in _MAY_NAME_A_FILE and isinstance(value, str) and Path(value).is_file():
            return str(Path(value).absolute())
        return to_jsonable_python(value)

    every = recipe.model_dump(by_alias=True)
    return {key: plain(value, key) for key, value in every.items()} | {"graph": every["graph"]}


def _program() -> str:
    name = Path(sys.argv[0]).name
    return "jikkyo" if name == "__main__.py" else name


@cache
def _commit() -> str | None:
    """Of the checkout that is running, with `-dirty` if it has been edited."""
    if (resource() / ".git").exists():
        with suppress(OSError):
            describe = ["git", "-C", str(resource()), "describe", "--always", "--dirty"]
            return subprocess.run(describe, capture_output=True, text=True).stdout.strip() or None
    return None
