"""Kaldi's phonetic decision tree, which maps a phone in context and a pdf class to a pdf."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jikkyo.base.arrays import Int32
from jikkyo.base.errors import InputError
from jikkyo.kaldi.binary import Reader, Writer
from jikkyo.kaldi.topology import MAX_PHONE

PDF_CLASS = -1  # the key that asks about the pdf class; keys from 0 are places in the phone window
NO_PDF = -1
_MAX_CONTEXT_WIDTH = 9
_MAX_DEPTH = 400
_MAX_BRANCHES = 1 << 26  # different questions times phones


class Leaf(NamedTuple):
    pdf: int  # NO_PDF where the tree has no answer


class Split(NamedTuple):
    key: int
    values: frozenset[int]
    yes: "Node"
    no: "Node"


class TableNode(NamedTuple):
    key: int
    children: tuple["Node", ...]  # by the key's value


Node = Leaf | Split | TableNode


class FlatTree(NamedTuple):
    """A tree as arrays, for answering many queries at once. The root is node 0."""

    keys: Int32  # (nodes,)
    rows: Int32  # (nodes,) each node's row in `branches`; -1 at a leaf
    targets: Int32  # (nodes,) an inner node's first child, the rest following it; a leaf's pdf
    branches: Int32  # (rows, values) the child to take, or -1; the last column is for all beyond

    def pdfs(self, windows: Int32, pdf_classes: Int32) -> Int32:
        """The pdf of each row of `windows` (queries, width) and `pdf_classes` (queries,)."""
        events = np.column_stack([windows, pdf_classes]).clip(0, self.branches.shape[1] - 1)
        answers = np.full(len(events), NO_PDF, np.int32)
        queries = np.arange(len(events))
        nodes = np.zeros(len(events), np.int32)
        while len(queries):
            done = self.rows[nodes] < 0
            answers[queries[done]] = self.targets[nodes[done]]
            queries, nodes = queries[~done], nodes[~done]
            branch = self.branches[self.rows[nodes], events[queries, self.keys[nodes]]]
            queries, nodes = queries[branch >= 0], (self.targets[nodes] + branch)[branch >= 0]
        return answers


@dataclass(frozen=True)
class Tree:
    context_width: int
    central_position: int
    root: Node

    def pdf(self, phone_window: Sequence[int], pdf_class: int) -> int:
        """Phone 0 in the window stands for an end of the utterance."""
        event = (*phone_window, pdf_class)
        node = self.root
        while not isinstance(node, Leaf):
            value = event[node.key]
            if isinstance(node, Split):
                node = node.yes if value in node.values else node.no
            else:
                node = node.children[value] if value < len(node.children) else Leaf(NO_PDF)
        return node.pdf

    def pdfs(self, windows: Int32, pdf_classes: Int32) -> Int32:
        return self.flat.pdfs(windows, pdf_classes)

    @cached_property
    def num_pdfs(self) -> int:
        return 1 + int(self.flat.targets[self.flat.rows < 0].max())

    def possible_pdfs(self, phone: int, pdf_class: int) -> set[int]:
        """The pdfs that a phone's state has in one context or another."""
        known = {self.central_position: phone, PDF_CLASS: pdf_class}
        return set(_reachable_pdfs(self.root, known)) - {NO_PDF}

    @cached_property
    def flat(self) -> FlatTree:
        nodes, cells = [self.root], []
        rows: dict[frozenset[int] | int, int] = {}  # a question, or the size of a table
        for node in nodes:  # breadth first: the list grows as it is read
            if isinstance(node, Leaf):
                cells.append((0, -1, node.pdf))
                continue
            question = node.values if isinstance(node, Split) else len(node.children)
            cells.append((node.key, rows.setdefault(question, len(rows)), len(nodes)))
            nodes.extend(_children(node))
        keys, row_of_node, targets = np.array(cells, np.int32).T.copy()
        return FlatTree(keys, row_of_node, targets, _branch_table(list(rows)))


def _children(node: Split | TableNode) -> tuple[Node, ...]:
    return (node.yes, node.no) if isinstance(node, Split) else node.children


def _branch_table(questions: list[frozenset[int] | int]) -> Int32:
    largest = max((q if isinstance(q, int) else max(q, default=0) for q in questions), default=0)
    if len(questions) * largest > _MAX_BRANCHES:
        raise InputError(f"the tree is too large: {len(questions)} questions on {largest} phones")
    branches = np.ones((len(questions), largest + 2), np.int32)
    for row, question in zip(branches, questions, strict=True):
        if isinstance(question, int):
            row[:question], row[question:] = np.arange(question), -1
        else:
            row[list(question)] = 0
    return branches


def _reachable_pdfs(root: Node, known: dict[int, int]) -> Iterator[int]:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, Leaf):
            yield node.pdf
        elif node.key not in known:
            pending.extend(_children(node))
        elif isinstance(node, Split):
            pending.append(node.yes if known[node.key] in node.values else node.no)
        elif known[node.key] < len(node.children):
            pending.append(node.children[known[node.key]])


def read_tree(path: Path) -> Tree:
    reader = Reader.open(path, "tree")
    reader.expect("ContextDependency")
    width, centre = reader.integer(), reader.integer()
    if not 0 <= centre < width <= _MAX_CONTEXT_WIDTH:
        raise reader.damaged(f"a context of {width} phones centred on place {centre}")
    reader.expect("ToPdf")
    root = _parse_node(reader, width, 0)
    reader.expect("EndContextDependency")
    return Tree(width, centre, root)


def _parse_node(reader: Reader, width: int, depth: int) -> Node:
    if depth > _MAX_DEPTH:
        raise reader.error(f"the tree is more than {_MAX_DEPTH} questions deep")
    kind = reader.token()
    if kind == "NULL":
        return Leaf(NO_PDF)
    if kind not in ("CE", "SE", "TE"):
        raise reader.unexpected(kind, "a node (CE, SE, TE or NULL)")
    number = reader.integer()
    if kind == "CE":
        if number < 0:
            raise reader.damaged(f"a leaf has pdf {number}")
        return Leaf(number)
    if not PDF_CLASS <= number < width:
        raise reader.damaged(f"a question is about place {number} in a context of {width}")
    if kind == "TE":
        size = reader.count()
        reader.expect("(")
        children = [_parse_node(reader, width, depth + 1) for _ in range(size)]
        reader.expect(")")
        return TableNode(number, tuple(children))
    values = frozenset(reader.integers())
    if not all(0 <= value < MAX_PHONE for value in values):
        raise reader.damaged("a question names a phone that is out of range")
    reader.expect("{")
    yes, no = _parse_node(reader, width, depth + 1), _parse_node(reader, width, depth + 1)
    reader.expect("}")
    return Split(number, values, yes, no)


def write_tree(tree: Tree, path: Path, binary: bool = True) -> None:
    writer = Writer(binary)
    writer.token("ContextDependency")
    writer.integer(tree.context_width, tree.central_position)
    writer.token("ToPdf")
    _format_node(tree.root, writer)
    writer.token("EndContextDependency")
    writer.save(path)


def _format_node(node: Node, writer: Writer) -> None:
    if isinstance(node, Leaf):
        writer.token("NULL" if node.pdf == NO_PDF else "CE")
        if node.pdf != NO_PDF:
            writer.integer(node.pdf)
        return
    writer.token("SE" if isinstance(node, Split) else "TE")
    writer.integer(node.key)
    if isinstance(node, Split):
        writer.integers(sorted(node.values))
    else:
        writer.integer(len(node.children), signed=False)
    opening, closing = ("{", "}") if isinstance(node, Split) else ("(", ")")
    writer.token(opening)
    for child in _children(node):
        _format_node(child, writer)
    writer.line(closing)
