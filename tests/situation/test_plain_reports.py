"""The path with the most states right may not get there by leaving out what was plainly said."""

from pathlib import Path

from jikkyo.formats.games import Game, Row
from jikkyo.situation.model import built_in_model, learn
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.rules import parse_sport

LAPS = """
version: 1
name: laps
state: {laps: {max: 150}}
events: {lap: {do: [laps += 1]}}
languages: {en: {cues: [{event: lap, say: [across the line]}]}}
"""


def test_no_report_is_dropped_where_nothing_ever_confirms_the_state():
    rows = tuple(Row(30 * n, 30 * n + 15, "across the line", ("lap",)) for n in range(150))
    model = learn(parse_sport(LAPS), [Game("race", Path("race"), None, rows)] * 3)
    entries = structure(model, [TimedText(row.text, row.start, row.end) for row in rows])
    assert [entry.events for entry in entries] == [("lap",)] * 150


def test_a_ticker_may_give_each_batter_one_line(baseball):
    results = [
        "Ames walks.",
        "Bell strikes out.",
        "Cole strikes out.",
        "Dunn walks.",
        "Egan flies out.",
    ]
    lines = [TimedText(text) for text in ["Top 1", *results, "Bottom 1", *results]]
    entries = structure(built_in_model(baseball, "en"), lines)[1:6]
    assert [entry.state["outs"] for entry in entries] == [0, 1, 2, 2, 0]
    assert (entries[0].events, entries[0].inferred) == (("ball",) * 4, ("ball",) * 3)
    assert (entries[3].state["first"], entries[3].state["second"]) == (1, 1)
