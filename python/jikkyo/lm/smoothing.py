"""Three ways from counts to a normalised back-off model."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from jikkyo.base.arrays import Bools, Float64, Int64
from jikkyo.lm.corpus import Counts
from jikkyo.lm.model import START, NgramModel, Trie, normalised_model, to_log10

Smoothed = tuple[NgramModel, list[int]]  # with the orders that needed `FIXED_DISCOUNTS`

FIXED_DISCOUNTS = (0.5, 1.0, 1.5)  # for counts of 1, 2, and 3 or more
KATZ_LIMIT = 7  # larger counts are trusted as they are
_EM_PASSES = 100
_EM_TOLERANCE = 1e-4
_EM_SAMPLE = 200_000  # n-grams of each order: plenty for four weights
_WEIGHT_RANGE = (0.001, 0.999)


def kneser_ney(counts: Counts) -> Smoothed:
    """Interpolated modified Kneser-Ney (Chen and Goodman 1998).

    P(w | h) = (a(h w) - D(a(h w))) / a(h .) + gamma(h) P(w | h'), where gamma(h) is the mass that
    the discounts D free. Below the top order, a is the number of distinct words before the
    n-gram, or its count if it begins a sentence.
    """
    trie, undefined = counts.trie, []

    def levels() -> Iterator[tuple[Float64, Float64]]:
        for n, adjusted in enumerate(counts.levels, 1):
            if n < counts.order:
                predecessors = np.bincount(trie.suffixes[n], minlength=len(adjusted))
                adjusted = np.where(_begins_sentence(trie, n), adjusted, predecessors)
            discounts = _kneser_ney_discounts(adjusted)
            if discounts is None and len(adjusted):
                undefined.append(n)
            taken = np.array([0, *(discounts or FIXED_DISCOUNTS)])[np.minimum(adjusted, 3)]
            totals = trie.sum_by_context(n, adjusted)
            freed = trie.sum_by_context(n, taken)
            gamma = np.divide(freed, totals, out=np.ones_like(totals), where=totals > 0)
            yield (adjusted - taken) / totals[trie.parents(n)], gamma

    return _interpolated(trie, levels()), undefined


def good_turing(counts: Counts) -> Smoothed:
    """Katz (1987) back-off: P(w | h) = d(r) r / c(h .) for an n-gram seen r times.

    d(r) = ((r + 1) n(r + 1) / (r n(r)) - A) / (1 - A) up to a count of k, with
    A = (k + 1) n(k + 1) / n(1), where n(r) n-grams were seen r times. Words never seen share what
    the unigrams free, but none gets more than a word seen once.
    """
    trie, probabilities, undefined = counts.trie, [], []
    for n, seen in enumerate(counts.levels, 1):
        kept = _katz_counts(seen)
        if kept is None:
            kept = seen - np.array([0, *FIXED_DISCOUNTS])[np.minimum(seen, 3)]
            if len(seen):
                undefined.append(n)
        totals = trie.sum_by_context(n, seen)
        # A context with only large counts frees nothing, and would make other words impossible.
        totals += trie.sum_by_context(n, seen - kept) == 0
        listed = kept / totals[trie.parents(n)]
        if n == 1:
            unseen = (seen == 0) & ~_begins_sentence(trie, 1)
            share = (1 - listed.sum()) / max(int(unseen.sum()), 1)
            listed[unseen] = min(share, listed[seen > 0].min())
        probabilities.append(listed)
    return normalised_model(trie, probabilities), undefined


def deleted_interpolation(counts: Counts) -> Smoothed:
    """P(w | h) = l(n) c(h w) / c(h .) + (1 - l(n)) P(w | h') (Jelinek and Mercer 1980).

    Unrolled, this is a weighted sum of the relative frequencies of every order. The nested form
    has an exact back-off equivalent, and says what to do after a context that was never seen.
    """
    trie = counts.trie

    def levels() -> Iterator[tuple[Float64, Float64]]:
        for n, weight in enumerate(interpolation_weights(counts), 1):
            totals = trie.sum_by_context(n, counts.levels[n - 1])
            own = weight * counts.levels[n - 1] / totals[trie.parents(n)]
            yield own, np.where(totals > 0, 1 - weight, 1.0)

    return _interpolated(trie, levels()), []


def interpolation_weights(counts: Counts) -> Float64:
    """l(1) to l(order), by EM on each word of the text with that word deleted from the counts."""
    frequencies, usable, repeats = _deleted_frequencies(counts)
    weights = np.full(counts.order, 0.5)
    for _ in range(_EM_PASSES):
        own = weights[:, None] * usable
        mixed = [np.full(len(repeats), 1 / (len(counts.trie.words) - 1))]
        for n in range(counts.order):
            mixed.append(own[n] * frequencies[n] + (1 - own[n]) * mixed[-1])
        reach, updated = repeats / mixed[-1], weights.copy()
        for n in reversed(range(counts.order)):
            if arrived := (reach * usable[n]) @ mixed[n + 1]:
                updated[n] = (reach * own[n]) @ frequencies[n] / arrived
            reach = reach * (1 - own[n])
        previous, weights = weights, np.clip(updated, *_WEIGHT_RANGE)
        if np.abs(weights - previous).max() < _EM_TOLERANCE:
            break
    return weights


SMOOTHINGS: dict[str, Callable[[Counts], Smoothed]] = {
    "good-turing": good_turing,
    "deleted-interpolation": deleted_interpolation,
    "kneser-ney": kneser_ney,
}


def _interpolated(trie: Trie, levels: Iterable[tuple[Float64, Float64]]) -> NgramModel:
    """From each n-gram's own share and each context's weight on the order below."""
    lower = np.array([1 / (len(trie.words) - 1)])  # below the unigrams, all but <s> are alike
    logprobs, backoffs = [], []
    for n, (own, gamma) in enumerate(levels, 1):
        lower = own + gamma[trie.parents(n)] * lower[trie.suffixes[n - 1]]
        if n == 1:
            lower[START] = 0
        logprobs.append(to_log10(lower))
        backoffs.append(to_log10(gamma))
    return NgramModel(trie, logprobs, backoffs[1:])


def _begins_sentence(trie: Trie, n: int) -> Bools:
    begins = trie.keys[0] == START
    for level in range(2, n + 1):
        begins = begins[trie.parents(level)]
    return begins


def _counts_of_counts(counts: Int64, largest: int) -> Int64:
    return np.bincount(np.minimum(counts, largest + 1), minlength=largest + 2)


def _kneser_ney_discounts(counts: Int64) -> tuple[float, ...] | None:
    n = _counts_of_counts(counts, 4)
    if not n[1:4].all():
        return None
    y = n[1] / (n[1] + 2 * n[2])
    discounts = tuple(r - (r + 1) * y * n[r + 1] / n[r] for r in (1, 2, 3))
    return discounts if min(discounts) > 0 else None


def _katz_counts(counts: Int64) -> Float64 | None:
    """Discounted counts, with the largest k for which every d(r) lies between 0 and 1."""
    n = _counts_of_counts(counts, KATZ_LIMIT + 1)
    for k in range(KATZ_LIMIT, 1, -1):
        if not n[1 : k + 2].all() or (k + 1) * n[k + 1] >= n[1]:
            continue
        r, common = np.arange(1, k + 1), (k + 1) * n[k + 1] / n[1]
        ratios = ((r + 1) * n[r + 1] / (r * n[r]) - common) / (1 - common)
        if np.all((ratios > 0) & (ratios < 1)):
            return counts * np.array([1, *ratios, 1])[np.minimum(counts, k + 1)]
    return None


def _deleted_frequencies(counts: Counts) -> tuple[Float64, Bools, Float64]:
    """For each word with its longest history: (c(h w) - 1) / (c(h .) - 1) at each order, whether
    that is defined (both [order, events]), and how often the event occurs.
    """
    trie = counts.trie
    totals = [trie.sum_by_context(n, seen) for n, seen in enumerate(counts.levels, 1)]
    stride = 1 + len(counts.levels[-1]) // _EM_SAMPLE
    frequencies, usable, repeats = [], [], []
    for longest, seen in enumerate(counts.levels, 1):
        whole = _begins_sentence(trie, longest) | (longest == counts.order)
        # Thinning the frequent events would be noisy, and they are few.
        frequent = np.flatnonzero(whole & (seen >= stride))
        rare = np.flatnonzero(whole & (seen > 0) & (seen < stride))[::stride]
        places = np.concatenate([frequent, rare])
        repeats.append(np.concatenate([seen[frequent], stride * seen[rare]]))
        others = np.zeros((2, counts.order, len(places)))
        for n in range(longest, 0, -1):
            others[0, n - 1] = counts.levels[n - 1][places] - 1
            others[1, n - 1] = totals[n - 1][trie.keys[n - 1][places] // len(trie.words)] - 1
            places = trie.suffixes[n - 1][places]
        frequencies.append(others[0] / np.maximum(others[1], 1))
        usable.append(others[1] > 0)
    return np.hstack(frequencies), np.hstack(usable), np.hstack(repeats).astype(np.float64)
