"""The last steps: splice states together, drop those out of reach, and add the self-loops."""

from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Float32, Int32, Int64
from jikkyo.base.kernels import kernel, subkernel
from jikkyo.kaldi.fst import Fst
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.search.hclg.draft import (
    ARCS,
    START,
    STATES,
    Draft,
    add_arc,
    close_as,
    new_draft,
    used_arcs,
)
from jikkyo.search.hclg.hmms import SPLICE
from jikkyo.search.primitives import int64


class _Loops(NamedTuple):
    """For each state, a linked list of the self-loops of the arcs into it. Link 0 ends a list."""

    heads: Int32
    links: Int32  # (links, 2) a loop, or 0 for none, and the next link
    firsts: Int32  # (states + 1,) each has a state in the result for each of its links


class _Result(NamedTuple):
    offsets: Int64
    ilabel: Int32
    olabel: Int32
    weight: Float32
    target: Int32
    final: Float32


def splice(draft: Draft) -> Draft:
    """What can be reached, numbered so that the states of a path lie close together."""
    arcs, states = used_arcs(draft), int(draft.counts[STATES])
    spliced = np.diff(draft.spans[arcs["target"][arcs["label"] == SPLICE]]).sum()
    result = new_draft(0, states, len(arcs) + int(spliced))
    _splice(draft, np.zeros(states, np.int32), np.empty(states, np.int32), result)
    return result


@kernel
def _splice(draft: Draft, renamed: Int32, stack: Int32, result: Draft) -> None:
    """`renamed` counts from 1."""
    stack[0], depth = draft.counts[START], 1
    renamed[stack[0]] = result.counts[STATES] = 1
    while depth:
        depth -= 1
        state = stack[depth]
        for place in range(draft.spans[state, 0], draft.spans[state, 1]):
            outer, first, last = draft.arcs[place], place, place + 1
            word, cost = int64(0), 0.0
            if outer.label == SPLICE and _can_splice(draft, int64(outer.target), outer.word != 0):
                first, last = draft.spans[outer.target, 0], draft.spans[outer.target, 1]
                word, cost = outer.word, outer.cost
            for inner in range(first, last):
                arc = draft.arcs[inner]
                if not renamed[arc.target]:
                    result.counts[STATES] += 1
                    renamed[arc.target], stack[depth] = result.counts[STATES], arc.target
                    depth += 1
                target = renamed[arc.target] - 1
                add_arc(result, max(arc.label, 0), word + arc.word, cost + arc.cost, target)
        close_as(result, renamed[state] - 1, np.float64(draft.final[state]))


@subkernel
def _can_splice(draft: Draft, state: int, brings_word: bool) -> bool:
    """An arc holds one word."""
    has_room = True
    for place in range(draft.spans[state, 0], draft.spans[state, 1] if brings_word else 0):
        has_room &= draft.arcs[place].word == 0
    return has_room and draft.final[state] == np.inf


def add_self_loops(draft: Draft, transitions: TransitionModel, log_probs: Float32) -> Fst:
    """Add transition costs, and put each HMM state's loop after the arc that leaves the state.

    A state that is entered from several HMM states becomes one state for each loop. If it has one
    arc they each have a copy of it. Otherwise they lead, reading nothing, to one with its arcs.
    """
    loop_of_id = np.append(transitions.self_loop_id, np.int32(0))[transitions.tuple_index]
    states, arcs = int(draft.counts[STATES]), int(draft.counts[ARCS])
    links = np.empty((arcs + states + 2, 2), np.int32)
    loops = _Loops(np.zeros(states, np.int32), links, np.zeros(states + 1, np.int32))
    total = _list_loops(draft, loop_of_id, loops)
    np.cumsum(loops.firsts, out=loops.firsts)
    states = int(loops.firsts[-1])
    ilabel, olabel, target = (np.empty(total, np.int32) for _ in range(3))
    weight, final = np.empty(total, np.float32), np.empty(states, np.float32)
    result = _Result(np.zeros(states + 1, np.int64), ilabel, olabel, weight, target, final)
    return Fst(_write(draft, loop_of_id, log_probs, loops, result), *result)


@subkernel
def _state_with(loops: _Loops, state: int, loop: int) -> int:
    """How many come before this loop in the state's list, which gains it if need be."""
    link, last, count = loops.heads[state], 0, 0
    while link and loops.links[link, 0] != loop:
        link, last, count = loops.links[link, 1], link, count + 1
    if not link:
        link = loops.links[0, 1] = loops.links[0, 1] + 1
        loops.links[link, 0], loops.links[link, 1] = loop, 0
        loops.firsts[state + 1] += 1
        if last:
            loops.links[last, 1] = link
        else:
            loops.heads[state] = link
    return count


@kernel
def _list_loops(draft: Draft, loop_of_id: Int32, loops: _Loops) -> int:
    """Leaves the length of each list in `firsts[1:]`. Returns the number of arcs to come."""
    loops.links[0, 1] = 0  # the last link in use
    _state_with(loops, draft.counts[START], int64(0))
    for place in range(draft.counts[ARCS]):
        arc = draft.arcs[place]
        _state_with(loops, int64(arc.target), int64(loop_of_id[arc.label]))
    total = 0
    for state in range(draft.counts[STATES]):
        degree = draft.spans[state, 1] - draft.spans[state, 0]
        if loops.firsts[state + 1] > 1 and degree != 1:
            _state_with(loops, state, int64(0))
        total += degree + loops.firsts[state + 1] - 1
        link = loops.heads[state]
        while link:
            total, link = total + (loops.links[link, 0] != 0), loops.links[link, 1]
    return total


@kernel
def _write(
    draft: Draft, loop_of_id: Int32, log_probs: Float32, loops: _Loops, result: _Result
) -> int:
    """Returns the start state."""
    count = int64(0)
    for state in range(draft.counts[STATES]):
        first, last, link = draft.spans[state, 0], draft.spans[state, 1], loops.heads[state]
        has_hub = loops.firsts[state + 1] - loops.firsts[state] > 1 and last - first != 1
        for new in range(loops.firsts[state], loops.firsts[state + 1]):
            loop, link = loops.links[link, 0], loops.links[link, 1]
            defers = has_hub and loop != 0
            for place in range(first, first + 1 if defers else last):
                label, word, cost, target = 0, 0, 0.0, state
                if not defers:
                    arc = draft.arcs[place]
                    label, word, cost, target = arc.label, arc.word, arc.cost, arc.target
                target = loops.firsts[target] + _state_with(loops, target, int64(loop_of_id[label]))
                result.ilabel[count], result.olabel[count] = label, word
                result.weight[count], result.target[count] = cost - log_probs[label], target
                count += 1
            if loop:
                result.ilabel[count], result.olabel[count] = loop, 0
                result.weight[count], result.target[count] = -log_probs[loop], new
                count += 1
            result.final[new] = np.inf if defers else draft.final[state]
            result.offsets[new + 1] = count
    return int64(loops.firsts[draft.counts[START]])
