"""Rules files: what they mean, and what is said of their mistakes."""

import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.situation.passes import TimedText, plain_timeline
from jikkyo.sport.checks import check_rules
from jikkyo.sport.cues.scanner import Scanner
from jikkyo.sport.cues.units import END
from jikkyo.sport.rules import built_in_sports, load_sport, parse_sport

RULES = """\
version: 1
name: toy
state:
  lives: {max: 2, initial: 2}
  side: {values: [left, right]}
  rounds: {max: 50, tally: true}
events:
  miss:
    do:
      - if: lives == 0
        then: [lives = 2, "side = right if side == left else left", "rounds = min(rounds + 1, 50)"]
        else: [lives -= 1]
  last_miss: {refines: miss, when: lives == 0, implied: true}
languages:
  en:
    cues:
      - {event: miss, say: ["(misses|missed) [it]"]}
      - {say: ["{digits:lives} left"]}
"""


def after(sport, events):
    state = sport.initial
    for event in events.split():
        state = sport.apply(state, event)
    return sport.describe(state)


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ("strike foul foul foul ball", (1, 2, 0, 1, "top")),
        ("ball ball ball ball", (0, 0, 0, 1, "top")),
        ("foul swing strike", (0, 0, 1, 1, "top")),
        ("ball runner_out", (1, 0, 1, 1, "top")),
        ("double_play ball runner_out", (0, 0, 0, 1, "bottom")),
        ("triple_play " * 18, (0, 0, 0, 10, "top")),
    ],
)
def test_baseball(baseball, events, expected):
    assert tuple(after(baseball, events).values()) == expected


def test_tennis_through_deuce_and_a_tie_break():
    tennis = load_sport("tennis")
    assert after(tennis, "ace double_fault " * 5 + "ace")["points_1"] == 4
    assert after(tennis, "ace " * 48 + "ace") | {"points_1": 0} == after(tennis, "ace " * 48) | {
        "server": 2
    }
    won = after(
        tennis, "ace " * 48 + "ace double_fault double_fault ace ace double_fault double_fault"
    )
    assert (won["sets_1"], won["games_1"], won["tiebreak"], won["server"]) == (1, 0, 0, 2)


def test_the_example_in_the_manual_works():
    page = (Path(__file__).parents[2] / "docs" / "rules.md").read_text(encoding="utf-8")
    sport = parse_sport(page.split("```yaml\n")[1].split("```")[0])
    assert check_rules(sport) == []
    entries = plain_timeline(
        sport, "en", [TimedText("He scores"), TimedText("A fine save, one nil")]
    )
    assert entries[-1].state == {"home": 1, "away": 0, "turn": "hosts", "kicks": 2}


@pytest.mark.parametrize("name", built_in_sports())
def test_the_built_in_rules_are_sound(name):
    assert check_rules(load_sport(name)) == []


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("lives -= 1", "live -= 1", 8, "did you mean 'lives'"),
        ("lives -= 1", "lives = __import__('os').getpid()", 8, "is not allowed"),
        ("lives -= 1", "lives = left", 8, "a whole number from 0 to 2"),
        ("lives -= 1", "lives = rounds", 8, "cannot be a tally"),
        ("lives -= 1", "lives = 1 // 'lives'", 8, "divide by a number"),
        ("lives -= 1", f"lives = {'-' * 480}1", 8, "nested over"),
        ("lives -= 1", "lives = lives \u2013 1", 8, "invalid character .* .U.2013"),
        ("refines: miss", "refines: mis", 13, "did you mean 'miss'"),
        ("initial: 2", "inital: 2", 4, "Did you mean 'initial'"),
        ("version: 1", "version: 3", 1, "Upgrade"),
    ],
)
def test_a_slip_is_refused_with_its_line(old, new, line, message):
    with pytest.raises(InputError, match=message) as caught:
        parse_sport(RULES.replace(old, new), Path("toy.yaml"))
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("section", "first", "link"), [("derived", "a", "n{} + 1"), ("procedures", "[a = 1]", "[n{}]")]
)
def test_a_long_chain_of_definitions_is_refused(section, first, link):
    chain = "".join(f"  n{n + 1}: {link.format(n)}\n" for n in range(2000))
    head = "version: 1\nname: x\nstate: {a: {max: 1}}\nevents: {e: {}}\n"
    with pytest.raises(InputError, match="nested over"):
        parse_sport(f"{head}{section}:\n  n0: {first}\n{chain}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("when: lives == 0", "when: lives == 3", "toy.yaml:13: events.last_miss: it is impossible"),
        ("[left, right]}", "[left, right, middle]}", "toy.yaml:5: state.side: unreachable: middle"),
        ("if: lives == 0", "if: lives == 7", "makes lives -1"),
        ("event: miss,", "event: mis,", "toy.yaml:17: .*did you mean 'miss'"),
        ("{digits:lives}", "{digits:life}", "toy.yaml:18: .*unknown variable 'life'"),
        ("[it]", "[it", "brackets"),
        ("{digits:lives} left", "missed it", "earlier cues already have"),
    ],
)
def test_checks_find_what_only_shows_in_play(old, new, message):
    problems = check_rules(parse_sport(RULES.replace(old, new), Path("toy.yaml")))
    assert any(re.search(message, str(problem)) for problem in problems), problems


_FORMS = ["{} + {}", "{} - {}", "{} * {}", "{} // 2", "{} % 3", "-{}", "not {}", "{} <= {} != {}"]
_FORMS += ["{} if {} else {}", "min({}, {})", "max({}, {})", "abs({})", "{} > 0 and {} == {}"]
_EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "b", "0", "1", "7"]),
    lambda part: st.builds(str.format, st.sampled_from(_FORMS), part, part, part).map(
        "({})".format
    ),
    max_leaves=12,
)


@given(_EXPRESSIONS, st.integers(-3, 3), st.integers(0, 3))
def test_written_rules_are_read_back_and_mean_what_python_means(expression, a, b):
    state = {"a": {"min": -3, "max": 3}, "b": {"max": 3}}
    rules = {"version": 1, "name": "x", "state": state, "derived": {"c": expression}}
    sport = parse_sport(yaml.safe_dump(rules | {"events": {"e": {}}}))
    assert sport.value((a, b), "c") == eval(expression, {"a": a, "b": b})


@given(st.data())
def test_damaged_rules_are_refused_or_can_be_used(data):
    start = data.draw(st.integers(0, len(RULES)))
    patch = data.draw(st.text("{}[]()|:,/^$\\-=0159 \nlives", max_size=4))
    text = RULES[:start] + patch + RULES[start + data.draw(st.integers(0, 6)) :]
    try:
        sport = parse_sport(text)
        entries = plain_timeline(sport, "en", [TimedText("he misses, 1 left")] * 4)
    except InputError as error:
        assert error.cause
    else:
        assert len(entries) == 4


@given(
    st.lists(st.text("abc", min_size=1, max_size=4), max_size=6, unique=True),
    st.text("abc", max_size=12),
    st.integers(0, 12),
)
def test_the_scanner_agrees_with_a_regular_expression_however_its_input_is_cut(phrases, text, cut):
    scanner = Scanner()
    for number, phrase in enumerate(phrases):
        scanner.add(tuple(phrase), number)
    first, pending = scanner.scan(tuple(text[:cut]))
    second, pending = scanner.scan((*pending, *text[cut:], END))
    expected = re.findall("|".join(sorted(phrases, key=len, reverse=True)) or "x", text)
    assert [phrases[number] for _, number in first + second if number is not None] == expected
    assert pending == ()
