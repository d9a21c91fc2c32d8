"""Tables and plots that a stage leaves in its folder, for the report to show."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from jikkyo.scoring._stored import read_record, write_record

VERSION = 1
FILE_NAME = "exhibits.json"

Cell = str | int | float | None


@dataclass(frozen=True)
class ReportTable:
    """A table for the report. A cell of None is left blank."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""

    def __post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError("every row needs one cell for each column")


@dataclass(frozen=True)
class Series:
    """One named line, or set of bars or points, in a `Plot`."""

    name: str
    x: tuple[float | str, ...]
    y: tuple[float, ...]
    low: tuple[float, ...] = ()  # with `high`, an interval around each y
    high: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        size = len(self.x)
        if len(self.y) != size or (len(self.low), len(self.high)) not in ((0, 0), (size, size)):
            raise ValueError("x, y and any interval must have the same length")


@dataclass(frozen=True)
class Plot:
    """A chart for the report."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    kind: Literal["line", "bar", "scatter"] = "line"
    note: str = ""
    log_x: bool = False


@dataclass(frozen=True)
class _Panels:
    exhibits: tuple[ReportTable | Plot, ...]


def write_panels(folder: Path, exhibits: Iterable[ReportTable | Plot]) -> None:
    """Leave tables and plots in a stage's folder, where the report will find them."""
    write_record(folder / FILE_NAME, _Panels(tuple(exhibits)), VERSION)


def read_panels(path: Path) -> tuple[ReportTable | Plot, ...]:
    """Read a file that `write_panels` wrote."""
    return read_record(path, _Panels, VERSION).exhibits
