"""A user's program, after the example in the manual. It prints what it gets as JSON."""

import json
from pathlib import Path

import jikkyo


def fields(value, names):
    return {name: getattr(value, name) for name in names.split()}


ENTRY = "start end text events emotion confidence state inferred details"
AUDIO = "games/test/test01.opus"

model = jikkyo.load_model("work/model")
settings = jikkyo.TranscribeSettings()
game = jikkyo.transcribe(AUDIO, model, roster="games/test/test01.roster.tsv", settings=settings)
game.write("from-python")
scenes = jikkyo.highlights(game, events=["strike"])
entries = jikkyo.structure(["投げました、ストライク"], model)
lines = jikkyo.sync(AUDIO, "script.txt", model, out="script.srt")
try:
    jikkyo.load_model("nowhere")
except jikkyo.InputError as error:
    refused = isinstance(error, jikkyo.JikkyoError)

print(
    json.dumps(
        {
            "state": game.timeline[-1].state,
            "first_cue": fields(game.cues[0], "start end"),
            "scenes": bool(scenes),
            "entry": fields(entries[0], ENTRY),
            "last_line": fields(lines[-1], "start end"),
            "written": [Path(name).exists() for name in ("from-python/pitches.csv", "script.srt")],
            "refused": refused,
        },
        ensure_ascii=False,
    )
)
