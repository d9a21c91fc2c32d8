"""What the words claim of the scoreboard, and how this commentator goes about it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, product

from jikkyo.situation.scoreboard.rows import Claim, Row, Timing
from jikkyo.sport.cues.names import Person
from jikkyo.sport.rules import State
from jikkyo.sport.scoreboard import Board, Scoreboard

Moment = tuple[State, Board]

_LATE = (0.02, 0.1, 0.5, 0.93, 0.98)  # by Timing: the chance that a claim means after the play
_PRIOR = 3.0  # observations that a first guess is worth
_RAREST = 0.01
_ELSEWHERE = 0.4  # what is left of the strength of a score whose teams are not this game's
_ESTABLISHED = 2  # votes that tie a team to a side for good
_MOST_CORRECTIONS = 512
# The price in nats of setting the board right: for any total and for each unit, up to a limit,
# and more to lower one; and for the other variables.
_TOTAL, _UNIT, _FARTHEST, _LOWER, _OTHERS = 5.0, 0.3, 6, 0.7, 8.0


class Habits:
    """Counts from the game in hand: which plays are remarked on, which moment a claim means, and
    which side each team is.
    """

    def __init__(self, scoreboard: Scoreboard) -> None:
        self._remarks = scoreboard.rules.remarks
        self.remarked: Counter[tuple[int, bool]] = Counter()
        self.late: Counter[tuple[Timing, bool]] = Counter()
        self.votes: dict[Person, list[int]] = defaultdict(lambda: [0, 0])

    def remark_cost(self, remark: int | None, is_told: bool) -> float:
        if remark is None:
            return 0.0
        counts = self.remarked[remark, True], self.remarked[remark, False]
        chance = _share(*counts, self._remarks[remark].chance)
        return -math.log(chance if is_told else 1 - chance)

    def lateness(self, timing: Timing) -> float:
        return _share(self.late[timing, True], self.late[timing, False], _LATE[timing])

    def side(self, team: Person, fewest: int = 1) -> int | None:
        away, home = self.votes.get(team, (0, 0))
        if team.side is not None or max(away, home) < max(fewest, 3 * min(away, home)):
            return team.side
        return int(home > away)

    def sides(self, claim: Claim) -> Sequence[int]:
        known = {s ^ flip for team, flip in claim.teams if (s := self.side(team)) is not None}
        return tuple(known) if len(known) == 1 else (0, 1) if claim.teams else (0,)

    def strength(self, claim: Claim) -> float:
        if len(self.sides(claim)) == 1:
            return claim.strength
        are_known = {self.side(team, _ESTABLISHED) for team in self.votes} >= {0, 1}
        return claim.strength * (_ELSEWHERE if are_known else 1.0)


class Judge:
    def __init__(self, scoreboard: Scoreboard, habits: Habits) -> None:
        self._scoreboard, self._habits = scoreboard, habits
        self._numbers = frozenset(scoreboard.rules.numbers)
        self._details = frozenset(scoreboard.domains) - scoreboard.totals

    def is_remark(self, claim: Claim) -> bool:
        """Whether it tells what a play did, rather than a total."""
        return claim.move is None and not claim.reads.isdisjoint(self._details)

    def is_of_play(self, claim: Claim) -> bool:
        return claim.move is not None or not claim.reads.isdisjoint(self._numbers)

    def holds(self, claim: Claim, moment: Moment, sides: Sequence[int] = ()) -> bool:
        values, said = self._scoreboard.values(*moment), claim.said
        for expression, value in claim.equalities:
            if expression.evaluate(values) != value:
                return False
        return claim.condition is None or any(
            claim.condition.evaluate(
                (*values, said.get("a", 0), said.get("b", 0), s, said["times"])
            )
            for s in sides or self._habits.sides(claim)
        )

    def support(self, claim: Claim, moments: Sequence[Moment], moves: Sequence[str]) -> float:
        """The chance that the claim is true of a row that went through these moments."""
        if self.is_of_play(claim):
            is_made = claim.move is None or claim.move in moves
            return float(is_made and any(self.holds(claim, moment) for moment in moments))
        after = self.holds(claim, moments[-1])
        if len(moments) == 1:
            return float(after)
        late = self._habits.lateness(claim.timing)
        return late * after + (1 - late) * any(self.holds(claim, each) for each in moments[:-1])

    def cost(self, claim: Claim, moments: Sequence[Moment], moves: Sequence[str]) -> float:
        untrue = math.exp(-self._habits.strength(claim))
        return -math.log(self.support(claim, moments, moves) + untrue)

    def corrections(
        self, claim: Claim, moment: Moment, *, totals_only: bool
    ) -> Iterator[tuple[Board, float]]:
        """The boards that make a claim true, with their prices. A total takes a number said."""
        scoreboard, (state, board) = self._scoreboard, moment
        said = {value for name, value in claim.said.items() if name != "times"}
        options = []
        for (name, domain), value in zip(scoreboard.domains.items(), board, strict=True):
            is_total = name in scoreboard.totals
            if name not in claim.reads or name in self._numbers or (totals_only and not is_total):
                options.append([value])
            else:
                options.append([v for v in domain if not is_total or v == value or v in said])
        for other in islice(product(*options), _MOST_CORRECTIONS):
            if self.holds(claim, (state, other)):
                yield other, self._price(board, other)

    def learn(self, row: Row, moments: Sequence[Moment], *, is_corrected: bool) -> None:
        """Count the timing of a row's claims, and the sides that their teams must be."""
        for claim in () if is_corrected else row.claims:
            fitting = [s for s in (0, 1) if self.holds(claim, moments[-1], [s])]
            for team, flip in claim.teams if len(fitting) == 1 else ():
                self._habits.votes[team][fitting[0] ^ flip] += 1
            after = self.holds(claim, moments[-1])
            if not self.is_of_play(claim) and after != self.holds(claim, moments[0]):
                self._habits.late[claim.timing, after] += 1

    def _price(self, board: Board, other: Board) -> float:
        pairs = zip(self._scoreboard.variables, board, other, strict=False)
        changed = [(name, old, new) for name, old, new in pairs if old != new]
        steps = [int(new) - int(old) for n, old, new in changed if n in self._scoreboard.totals]
        price = _OTHERS * (len(steps) < len(changed))
        if steps:
            distance = sum(map(abs, steps))
            price += _TOTAL + _UNIT * min(distance, _FARTHEST) + _LOWER * (min(steps) < 0)
            price += 0.001 * distance  # of two far ones, the nearer
        return price


def _share(yes: int, no: int, prior: float) -> float:
    return min(max((yes + _PRIOR * prior) / (yes + no + _PRIOR), _RAREST), 1 - _RAREST)
