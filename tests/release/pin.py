"""Fills a release's folder, with that release's own code. README.md gives the command."""

import ast
import inspect
import json
import re
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

import av
import yaml
from release import checks, interface
from release.checks import BUILD

import jikkyo

CHECKOUT = Path(jikkyo.__file__).parents[2]
COPIED = ("conf", "local", "recipes", "steps")
UNWANTED = shutil.ignore_patterns("__pycache__", "RESULTS.md")
MANUSCRIPTS = 12  # rows kept; the graphs grow with them


def python_names(documented):
    """The parameters of what is documented or imported, and of the members that are used."""
    names = {*documented, *(f"jikkyo:{name}" for name in jikkyo.__all__)}
    manual = "".join(page.read_text("utf-8") for page in CHECKOUT.glob("docs/*.md"))
    used = set(re.findall(r"(?<=[`.])\w+(?=\()", manual))
    for script in (*CHECKOUT.glob("steps/*.py"), *CHECKOUT.glob("local/*.py")):
        nodes = list(ast.walk(ast.parse(script.read_bytes())))
        imported = {
            alias.asname or alias.name: f"{node.module}:{alias.name}"
            for node in nodes
            if isinstance(node, ast.ImportFrom) and node.module.startswith("jikkyo")
            for alias in node.names
        }
        names.update(imported.values())
        for node in (node for node in nodes if isinstance(node, ast.Attribute)):
            used.add(node.attr)
            owner = imported.get(getattr(node.value, "id", None))
            if owner and inspect.ismodule(interface.find(owner)):
                names.add(f"{owner}.{node.attr}")
    for name in list(names):
        if inspect.isclass(found := interface.find(name)):
            own = interface.members(found) - {*dir(tuple), *dir(jikkyo.TranscribeSettings)}
            names.update(f"{name}.{member}" for member in own & used)
    return {name: interface.parameters(interface.find(name)) for name in sorted(names)}


def to_opus(path):
    with av.open(path) as source, av.open(path.with_suffix(".opus"), "w") as out:
        stream = out.add_stream("libopus", rate=16000, layout="mono")
        stream.bit_rate = 10_000
        for frame in (*source.decode(audio=0), None):
            out.mux(stream.encode(frame))
    path.unlink()


def make_files(release, pins):
    BUILD.mkdir()
    for name in COPIED:
        shutil.copytree(CHECKOUT / name, BUILD / name, ignore=UNWANTED)
    shutil.copytree(release / "inputs", BUILD, ignore=UNWANTED, dirs_exist_ok=True)
    checks.run(pins["games"], BUILD)
    for path in list(BUILD.glob("games/*/*.flac")):
        to_opus(path)
    manuscripts = BUILD / "games/manuscripts.tsv"
    header, *rows = manuscripts.read_text("utf-8").splitlines(keepends=True)
    manuscripts.write_text("".join([header, *rows[:: len(rows) // MANUSCRIPTS]]), "utf-8")
    rows = checks.parse("test01.tsv", (BUILD / "games/test/test01.tsv").read_text("utf-8"))
    (BUILD / "script.txt").write_text("".join(f"{row['text']}\n" for row in rows), "utf-8")
    for command in pins["store"]:
        checks.run(command, BUILD)
    with tarfile.open(release / "files.tar.xz", "w:xz", preset=9) as archive:
        archive.add(BUILD, BUILD.name)
    shutil.rmtree(BUILD)


def record_outputs(release, pins):
    """Each check starts from the archive, away from where it was made, as in the tests."""
    outputs = {}
    for name, check in pins["checks"].items():
        with tempfile.TemporaryDirectory() as scratch:
            found = checks.run_check(check, checks.unpack(release, Path(scratch)))
        outputs[name] = {file: text.splitlines() for file, text in found.items()}
    text = json.dumps(outputs, ensure_ascii=False, indent=1)
    (release / "outputs.json").write_text(text + "\n", "utf-8")


def main(release):
    pins = checks.pinned(release)
    names = {
        "commands": interface.commands(),
        "settings": interface.recipe_settings(),
        "recipes": interface.recipe_entries(),
        "all": jikkyo.__all__,
        "python": python_names(pins["documented"]),
    }
    text = yaml.safe_dump(names, sort_keys=False, width=1000)
    (release / "interface.yaml").write_text(text, "utf-8")
    if not (release / "files.tar.xz").exists():
        make_files(release, pins)
    record_outputs(release, pins)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
