"""Frozen records in a versioned JSON file."""

import json
from pathlib import Path
from typing import TypeVar

from pydantic import TypeAdapter, ValidationError

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_text
from jikkyo.formats.documents import check_version, read_json

Record = TypeVar("Record")


def write_record(path: Path, record: object, version: int) -> None:
    """Write a dataclass as JSON with a `version`, leaving out fields at their defaults."""
    fields = TypeAdapter(type(record)).dump_python(record, mode="json", exclude_defaults=True)
    write_text(path, json.dumps({"version": version, **fields}, ensure_ascii=False) + "\n")


def read_record(path: Path, kind: type[Record], version: int) -> Record:
    """Read what `write_record` wrote, refusing a version newer than `version`."""
    document = read_json(path)
    check_version(document, version, path)
    try:
        return TypeAdapter(kind).validate_python(document)
    except ValidationError as error:
        problem = error.errors()[0]
        place = ".".join(map(str, problem["loc"])) or "the top"
        cause = f"damaged at {place}: {problem['msg'].lower()}. Run the stage that wrote it again."
        raise InputError(cause, path) from None
