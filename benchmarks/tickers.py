"""Accuracy of `structure` on play-by-play text in several styles, written over real games.

    python benchmarks/tickers.py corpora/retrosheet [--games 6] [--learn 40] [STYLE...]

The games are real and the wording is ours, so this checks the model against kinds of text (with
and without pitch numbers, counts, batters and headings) and not against anyone's real ticker.
"""

import argparse
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from jikkyo.formats.games import Game, Row
from jikkyo.simulate.records import read_records, record_files
from jikkyo.situation.model import SituationModel, built_in_model, learn
from jikkyo.situation.passes import TimedText, structure
from jikkyo.sport.reference import reference_timeline
from jikkyo.sport.rules import State, load_sport

SPORT = load_sport("baseball")

# For each event: a ticker's words, a box score's, English, and a code that no cue knows.
WORDS = {
    "ball": ("ボール", "ボール", "Ball|Ball|Ball in dirt", "B"),
    "strike": ("見逃し|空振り", "見逃し|空振り", "Called strike|Swinging strike", "C|S"),
    "foul": ("ファウル|ファール", "ファウル", "Foul", "F"),
    "walk": ("フォアボール|四球", "四球", "@ walks", "BB"),
    "strikeout": ("空振り三振|見逃し三振", "空三振|見三振", "@ strikes out swinging", "K|Kc"),
    "out": (
        "ショートゴロ|セカンドゴロ|センターフライ|サードライナー|キャッチャーファウルフライ|送りバント",
        "遊ゴロ|三ゴロ|中飛|右飛|二直|捕邪飛|投犠打|左犠飛",
        "@ grounds out to short|@ flies out to left|@ lines out to third|@ pops out",
        "G63|G43|F8|L5|P2",
    ),
    "double_play": ("ショートゴロ併殺打", "遊併打", "@ grounds into a double play", "DP643"),
    "triple_play": ("トリプルプレー", "三重殺", "@ lines into a triple play", "TP"),
    "on_base": (
        "センター前ヒット|レフトへのツーベース|ライトスタンドへのホームラン|サードのエラー|デッドボール",
        "中安|左安|右2|左本|遊失|死球",
        "@ singles on a ground ball to right|@ doubles|@ homers|@ reaches on an error",
        "H1|H2|H4|E6",
    ),
    "runner_out": ("一塁走者、盗塁失敗|牽制アウト", "盗塁死", "Runner caught stealing", "CS2"),
}
NAMES = [
    "山田",
    "鈴木健一",
    "三浦",
    "中田",
    "安達",
    "一ノ瀬",
    "ロペス",
    "バレンティン",
    "中安",
    "本多",
    "三本",
    "直井",
]
TYPES = [
    "ストレート",
    "スライダー",
    "フォーク",
    "カーブ",
    "カットボール",
    "チェンジアップ",
    "ツーシーム",
    "シュート",
]
PLACES = ["外角低め", "内角高め", "真ん中", "アウトロー", "インハイ", "アウトコース", "低め"]


@dataclass(frozen=True)
class Moment:
    outcome: str
    before: State
    after: State
    batter: int  # counted through the game
    pick: Callable[[Sequence[str]], str]

    def was(self, name: str) -> int:
        return int(SPORT.value(self.before, name))

    def now(self, name: str) -> int:
        return int(SPORT.value(self.after, name))

    def words(self, column: int) -> str:
        return self.pick(WORDS[self.outcome][column].split("|")).replace("@", "Smith")

    def half(self, top: str, bottom: str) -> str:
        return top if SPORT.value(self.before, "half") == "top" else bottom

    @property
    def is_pitch(self) -> bool:
        return self.outcome != "runner_out"


Lines = Iterator[tuple[str, bool]]  # each with whether it is the one that reports the event


def numbered(m: Moment) -> Lines:
    """Pitch numbers, batters and headings, but no count and no outs."""
    if m.was("at_break"):
        yield f"{m.was('inning')}回{m.half('表', '裏')} {m.half('阪神', '巨人')}の攻撃", False
    if m.is_pitch and m.was("new_turn"):
        if m.pick("x" + "." * 11) == "x":
            yield f"投手交代: {m.pick(NAMES)} → {m.pick(NAMES)}", False
        yield f"{m.batter % 9 + 1}番 {m.pick(NAMES)}", False
    elif m.pick("x" + "." * 29) == "x":
        yield m.pick(["一塁へ牽制", "一塁走者、盗塁成功", "ワイルドピッチでランナー二塁へ"]), False
    pitch = f"{m.was('next_pitch')}球目 {m.pick(TYPES)} 14{m.pick('0258')}km/h {m.pick(PLACES)} "
    yield pitch * m.is_pitch + m.words(0), True


def with_outs(m: Moment) -> Lines:
    """As `numbered`, and each batter comes with the outs."""
    for text, reports in numbered(m):
        outs = ("無死", "一死", "二死")[m.was("outs")] + m.pick(["走者なし", "一塁", "一、三塁"])
        yield f"{text} {outs}" if text[1] == "番" else text, reports


def box_score(m: Moment) -> Lines:
    """Nothing but a circled number, the type and an abbreviation."""
    yield f"{chr(0x245F + m.was('next_pitch'))} {m.pick(TYPES)} " * m.is_pitch + m.words(1), True


def unnumbered(m: Moment) -> Lines:
    """Sentences without pitch numbers, and the count now and then, strikes first."""
    if m.is_pitch and m.was("new_turn"):
        yield f"バッターは{m.pick(NAMES)}。" + m.pick(["", "前の打席は空振り三振。"]), False
    text = f"{m.pick(PLACES)}の{m.pick(TYPES)}、" * m.is_pitch + f"{m.words(0)}。"
    if not m.now("new_turn") and m.pick("x..") == "x":
        text += f"カウント{m.now('strikes')}-{m.now('balls')}。"
    if m.now("outs") != m.was("outs"):
        text += f"{m.now('outs') or 3}アウト。"
    yield text, True


def radio(m: Moment) -> Lines:
    """Speech in short breaths, which leads up to a pitch and repeats its result."""
    said = ("ノー", "ワン", "ツー", "スリー")
    if m.is_pitch:
        if m.was("new_turn"):
            yield f"{said[m.was('outs')]}アウト、打席には{m.pick(NAMES)}です", False
        if m.pick("x...") == "x":
            talk = "いいボールが来ていますね|昨日はホームランを打っています|ヒットが出れば同点です"
            yield m.pick(talk.split("|")), False
        yield m.pick([f"第{m.was('next_pitch')}球を投げました", "ピッチャー投げた"]), False
    yield m.words(0), True
    if m.outcome in ("strikeout", "out") and m.pick("x.") == "x":
        yield "バッターアウト", False
    if not m.now("new_turn") and m.pick("x.") == "x":
        yield f"{said[m.now('balls')]}ボール{said[m.now('strikes')]}ストライク", False


def english(m: Moment) -> Lines:
    if m.was("at_break"):
        yield f"{m.half('Top', 'Bottom')} {m.was('inning')}", False
    if m.is_pitch and m.was("new_turn"):
        yield "Now batting: Smith", False
    kind = m.pick(["Four-seam fastball", "Slider", "Knuckle curve", "Changeup"])
    yield f"Pitch {m.was('next_pitch')}: 93 mph {kind}. " * m.is_pitch + m.words(2), True


def coded(m: Moment) -> Lines:
    """A scorer's shorthand, which only `learn` can follow."""
    if m.is_pitch and m.was("new_turn"):
        yield f"AB {m.pick(['Smith', 'Jones', 'Lee'])} d={m.was('outs')}", False
    yield f"p{m.was('next_pitch')} {m.pick(['FF', 'SL', 'CU'])} > " * m.is_pitch + m.words(3), True


STYLES = {
    s.__name__: s for s in (numbered, with_outs, box_score, unnumbered, radio, english, coded)
}


def write(style: str, events: Sequence[str], seed: int = 0) -> Game:
    generator = random.Random(seed)
    rows: list[Row] = []
    state, batter = SPORT.initial, 0
    for event in events:
        outcome, after = SPORT.outcome(state, event), SPORT.apply(state, event)
        for text, reports in STYLES[style](Moment(outcome, state, after, batter, generator.choice)):
            tags = (SPORT.events[event].coarse,) if reports else ()
            rows.append(Row(3 * len(rows), 3 * len(rows) + 2, text, tags))
        state, batter = after, batter + int(SPORT.value(after, "new_turn"))
    return Game(style, Path(style), None, tuple(rows))


def accuracy(model: SituationModel, games: Sequence[Game], missing: float = 0.0) -> float:
    """The percentage of the remaining pitches whose balls, strikes and outs are right."""
    generator = random.Random(1)
    right = []
    for game in games:
        truth = [e for e in reference_timeline(SPORT, game.rows) if generator.random() >= missing]
        found = structure(model, [TimedText(entry.text) for entry in truth])
        right += [
            all(a.state[name] == b.state[name] for name in SPORT.scored)
            for a, b in zip(truth, found, strict=True)
            if any(SPORT.events[event].pitch for event in a.events)
        ]
    return 100 * sum(right) / len(right)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("records", type=Path)
    parser.add_argument("styles", nargs="*", default=list(STYLES))
    parser.add_argument("--games", type=int, default=6, help="to test on")
    parser.add_argument("--learn", type=int, default=40, help="other games, to learn from")
    options = parser.parse_intermixed_args()
    records = [game for path in record_files([options.records]) for game in read_records(path)]
    plays = [[play.event for play in record.plays] for record in records]
    print("style\tbuilt in\twith gaps\tlearnt\twith gaps")
    for style in options.styles:
        test = [write(style, events, n) for n, events in enumerate(plays[::-1][: options.games])]
        train = [write(style, events, -n) for n, events in enumerate(plays[: options.learn], 1)]
        language = "en" if style in ("english", "coded") else "ja"
        models = [built_in_model(SPORT, language)]
        models += [learn(SPORT, train, language=language)] if train else []
        figures = (accuracy(model, test, missing) for model in models for missing in (0.0, 0.1))
        print(style, *(f"{figure:.1f}" for figure in figures), sep="\t", flush=True)


if __name__ == "__main__":
    main()
