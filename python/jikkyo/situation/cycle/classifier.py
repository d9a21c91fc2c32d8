"""A sparse log-linear classifier that corrects a prior guess.

    logits = offsets + (features W) members + bias          (examples, labels)

Labels share weights through `members`, (parts, labels). The penalty on each row of W is its length
(the group lasso of Yuan and Lin 2006), so that few phrases remain for the search to tell apart.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from jikkyo.base.arrays import Float64, Int64
from jikkyo.base.settings import Settings

Weight = Annotated[float, Field(ge=-100, le=100)]

_CANDIDATES = 3000
_LASSO, _RIDGE, _ROUNDING = 0.35, 0.04, 0.01
_SMALLEST = 0.08  # a shorter row is dropped
_ITERATIONS = 120


class Classifier(Settings):
    bias: tuple[Weight, ...]
    weights: dict[str, tuple[Weight, ...]]

    @cached_property
    def _table(self) -> tuple[dict[str, int], Float64]:
        return {name: n for n, name in enumerate(self.weights)}, np.array([*self.weights.values()])

    def logits(self, features: Iterable[str], members: Float64) -> Float64:
        index, table = self._table
        rows = table[[index[name] for name in features if name in index]]
        return np.asarray(rows.reshape(-1, len(members)).sum(0) @ members + self.bias)

    def fits(self, members: Float64) -> bool:
        rows_fit = all(len(row) == len(members) for row in self.weights.values())
        return rows_fit and len(self.bias) == members.shape[1]


def train_classifier(
    features: Sequence[Sequence[str]],
    labels: Int64,
    counts: Float64,
    offsets: Float64,
    members: Float64,
) -> Classifier:
    """`counts` weighs the examples."""
    from scipy import optimize, sparse  # slow to import, and needed only for learning

    tally = Counter(name for row in features for name in row)
    index = {name: i for i, name in enumerate(sorted(n for n in tally if tally[n] > 1))}
    columns = [[index[name] for name in row if name in index] for row in features]
    flat = np.array([i for row in columns for i in row], np.int64)
    starts = np.cumsum([0, *map(len, columns)])
    inputs = sparse.csr_array((np.ones(len(flat)), flat, starts), (len(labels), len(index)))
    targets = np.eye(members.shape[1])[labels] * counts[:, None]

    chosen = np.sort(
        np.argsort(-_association(inputs.T @ targets, targets), kind="stable")[:_CANDIDATES]
    )
    inputs = inputs[:, chosen]
    transposed = inputs.T.tocsr()
    # Rare and common phrases converge alike once each is scaled by how often it is seen.
    scale = np.append(np.repeat(transposed @ counts, len(members)), [counts.sum()] * len(targets.T))
    scale = (scale + 10) ** -0.25

    def unpack(point: Float64) -> tuple[Float64, Float64]:
        weights, bias = np.split(point * scale, [len(chosen) * len(members)])
        return weights.reshape(len(chosen), len(members)), bias

    def objective(point: Float64) -> tuple[float, Float64]:
        weights, bias = unpack(point)
        logits = offsets + inputs @ weights @ members + bias
        logits -= logits.max(1, keepdims=True)
        odds = np.exp(logits)
        totals = odds.sum(1)
        errors = odds * (counts / totals)[:, None] - targets
        lengths = np.sqrt((weights**2).sum(1, keepdims=True) + _ROUNDING**2)
        loss = counts @ np.log(totals) - (logits * targets).sum() + _LASSO * lengths.sum()
        loss += _RIDGE * (weights**2).sum() / 2 + bias @ bias / 2
        slope = transposed @ (errors @ members.T) + weights * (_LASSO / lengths + _RIDGE)
        return loss, np.append(slope, errors.sum(0) + bias) * scale

    options = {"maxiter": _ITERATIONS}
    result = optimize.minimize(objective, 0 * scale, jac=True, method="L-BFGS-B", options=options)
    weights, bias = (each.round(3).clip(-100, 100) for each in unpack(result.x))
    names = list(index)
    kept = np.flatnonzero(np.linalg.norm(weights, axis=1) >= _SMALLEST)
    return Classifier(
        bias=bias.tolist(), weights={names[chosen[i]]: weights[i].tolist() for i in kept}
    )


def _association(together: Float64, targets: Float64) -> Float64:
    """The G statistic of each feature's labels against those of all examples."""
    expected = together.sum(1, keepdims=True) * targets.sum(0) / targets.sum()
    return np.asarray((together * np.log((together + 1e-9) / (expected + 1e-9))).sum(1))
