"""`--sweep`: a recipe run once for each combination of some settings' values."""

import hashlib
import json
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.documents import parse_yaml
from jikkyo.pipeline.config import load_recipe
from jikkyo.pipeline.jackknife import run_jackknife
from jikkyo.pipeline.recipe import Recipe
from jikkyo.pipeline.runner import check_stages, choose_stages, run_recipe
from jikkyo.pipeline.steps import Stage
from jikkyo.pipeline.work import Work
from jikkyo.report.runs import Sweep, SweepRun, write_sweep

log = logging.getLogger(__name__)

_MOST_RUNS = 1000
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Combination:
    """One run of a sweep."""

    name: str  # of its folder
    values: Mapping[str, Any]  # by the setting's dotted name
    recipe: Recipe


def plan_sweep(
    path: Path, inputs: Mapping[str, Any], assignments: Sequence[str], sweeps: Sequence[str]
) -> list[Combination]:
    """Every combination of `sweeps`, each `KEY=V1,V2`, with its recipe read and checked."""
    axes: dict[str, list[Any]] = {}
    for option in sweeps:
        key, values = _parse(option)
        if axes.setdefault(key, values) is not values:
            raise InputError(f"{key} is swept twice. Give all its values at once.", "--sweep")
    combinations: list[Combination] = []
    for chosen in product(*axes.values()):
        if len(combinations) == _MOST_RUNS:
            raise InputError(f"more than {_MOST_RUNS} combinations. Give fewer values.", "--sweep")
        swept = dict(zip(axes, chosen, strict=True))
        recipe = load_recipe(path, inputs, assignments, swept)
        combinations.append(Combination(_folder_name(swept), swept, recipe))
    return combinations


def run_sweep(
    combinations: Sequence[Combination],
    work: Work,
    first: int = 0,
    last: int | None = None,
    jobs: int | None = None,
    command: str = "local",
    started_with: Mapping[str, object] | None = None,
) -> list[Stage]:
    """Run each combination in its own folder of `work`, and return the stages that ran.

    The runs go one after another, and each takes whatever outputs it can from those before it.
    """
    for each in combinations:
        work.check_outside(each.recipe.inputs)
        stages = choose_stages(each.recipe, first, last)
        check_stages(stages, each.recipe, Work(work.root / each.name))
    with work.locked():
        for number, each in enumerate(combinations, 1):
            log.info("sweep: %s, run %d of %d", each.name, number, len(combinations))
            own = Work(work.root / each.name)
            lenders = [run for run in work.runs() if run != own]
            stages = run_recipe(each.recipe, own, first, last, jobs, command, started_with, lenders)
            if any(stage.name == "score" for stage in stages):
                run_jackknife(each.recipe, own, jobs, command, lenders)
        if any(stage.name == "score" for stage in stages):
            runs = tuple(SweepRun(each.name, each.values) for each in combinations)
            write_sweep(work.root, Sweep(runs, combinations[0].recipe.tuning.choose_by))
    return stages


def _parse(option: str) -> tuple[str, list[Any]]:
    key, equals, text = (part.strip() for part in option.partition("="))
    source = f"--sweep {option}"
    if not equals or not text or not all(key.split(".")):
        raise InputError("write KEY=V1,V2, such as decode.beam=10,13,16.", source)
    try:
        values = parse_yaml(f"[{text}]")
    except InputError as error:
        raise InputError(error.cause, source) from None
    for number, value in enumerate(values):
        if value in values[:number]:
            raise InputError(f"{_as_text(value)} is given twice. Remove one.", source)
    return key, values


def _folder_name(values: Mapping[str, Any]) -> str:
    """Such as `decode.beam-13+seed-1`, in characters that no launcher or shell minds."""
    parts = [f"{key}-{_as_text(value)}" for key, value in values.items()]
    name = "+".join(re.sub(r"[^\w.-]+", "_", part, flags=re.ASCII).strip("_") for part in parts)
    if name == "+".join(parts) and len(name) <= _LONGEST_NAME:
        return name
    return f"{name[:_LONGEST_NAME]}-{hashlib.sha256(ascii(parts).encode()).hexdigest()[:6]}"


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
