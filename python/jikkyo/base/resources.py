"""The recipes, steps, preparers and configuration that ship beside the library."""

import importlib.util
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

_PACKAGE = Path(__file__).resolve().parents[1]


def resource(*parts: str) -> Path:
    """A path such as `resource("conf", "sports")`, in a wheel or in a checkout."""
    bundled = _PACKAGE / "bundled"
    return (bundled if bundled.is_dir() else _PACKAGE.parents[1]).joinpath(*parts)


@cache
def load_script(path: Path) -> ModuleType:
    """Import one of the project's own scripts from `steps/` or `local/`."""
    name = f"jikkyo_{path.parent.name}_{path.stem}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is not a Python file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
