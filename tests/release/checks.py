"""Running a release's checks, and comparing today's outputs with those that the release gave."""

import csv
import hashlib
import io
import json
import re
import runpy
import shlex
import shutil
import tarfile
from contextlib import chdir, redirect_stdout
from difflib import SequenceMatcher
from pathlib import Path

import yaml
from click.testing import CliRunner

from jikkyo.cli.main import cli

BUILD = Path("/tmp/jikkyo-release")  # where the stored files were made
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/release.yaml"))


def pinned(release):
    return yaml.safe_load((release / "release.yaml").read_text("utf-8"))


def unpack(release, parent):
    """The folder of the release's stored files, made inside an empty one."""
    with tarfile.open(release / "files.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall(parent)
    folder = parent / BUILD.name
    # A work directory names its inputs by absolute paths, and its stamps hold each file's digest.
    digests = {}
    for path in (folder / "work/work.json", *folder.glob("work/*data/**/*.*")):
        old = path.read_bytes()
        path.write_bytes(new := old.replace(bytes(BUILD), bytes(folder)))
        digests[hashlib.sha256(old).hexdigest()] = hashlib.sha256(new).hexdigest()
    for stamp in folder.glob("work/.stamps/*.json"):
        stamp.write_text(re.sub(r"\w{64}", lambda m: digests.get(m[0], m[0]), stamp.read_text()))
    return folder


def run(command, folder, input=None):
    """What a jikkyo command, or a Python program, prints when it is run in the folder."""
    with chdir(folder):
        if command.endswith(".py"):
            with redirect_stdout(io.StringIO()) as printed:
                runpy.run_path(command)
            return printed.getvalue()
        stream = Path(input).read_bytes() if input else None
        done = CliRunner().invoke(cli, shlex.split(command), stream, catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def run_check(check, folder):
    """The check's outputs, as text by file name."""
    for path in (folder / name for name in check.get("remove", ())):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    printed = run(check["run"], folder, check.get("input"))
    outputs = {}
    for name in (*check.get("outputs", ()), *check.get("fields_of", ())):
        if name.startswith("stdout."):
            outputs[name] = printed
        else:
            paths = sorted(folder.glob(name))
            assert paths, f"{name} was not written"
            outputs |= {str(path.relative_to(folder)): path.read_text("utf-8") for path in paths}
    for name in check.get("writes", ()):
        assert (folder / name).stat().st_size
    return outputs


def parse(name, text):
    suffix, text = Path(name).suffix, text.removeprefix("\ufeff")
    if suffix == ".json":
        return json.loads(text)
    if suffix == ".jsonl":
        return [json.loads(line) for line in text.splitlines()]
    if suffix == ".yaml":
        return yaml.safe_load(text)
    if suffix in (".csv", ".tsv"):
        rows = csv.DictReader(io.StringIO(text), delimiter="," if suffix == ".csv" else "\t")
        return [{column: _number(cell) for column, cell in row.items()} for row in rows]
    return [line.split() for line in text.splitlines()]


def differences(then, now, tolerance, more_rows=False, where=""):
    """What `now` has lost or changed. It may have more fields, and a later format version."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{where}.{key} is missing"
            elif key != "version":
                yield from differences(value, now[key], tolerance, False, f"{where}.{key}")
    elif isinstance(then, list) and isinstance(now, list) and more_rows:
        for row in then:
            if all(any(differences(row, other, tolerance)) for other in now):
                yield f"{where} has no row like {row}"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, tolerance, False, f"{where}[{index}]")
    elif isinstance(then, float) and isinstance(now, int | float):
        if not abs(then - now) <= tolerance:
            yield f"{where} was {then}, and is {now}"
    elif then != now:
        yield f"{where} was {then!r}, and is {now!r}"


def fields(value, where=""):
    """The dotted name of every field, at any depth."""
    if isinstance(value, list):
        return set().union(*(fields(item, where) for item in value))
    if isinstance(value, dict):
        names = {f"{where}.{key}": item for key, item in value.items()}
        return set(names).union(*(fields(item, name) for name, item in names.items()))
    return set()


def similarity(then, now, field):
    """From 0 to 1: how alike a field of two timelines is, wherever their utterances are cut."""
    joined = ([item for entry in timeline for item in entry[field]] for timeline in (then, now))
    return SequenceMatcher(None, *joined, autojunk=False).ratio()


def _number(cell):
    try:
        return float(cell)
    except (TypeError, ValueError):
        return cell
