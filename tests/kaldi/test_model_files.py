import gzip
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.kaldi.model import GmmHmm, Gmms, read_model, write_model
from jikkyo.kaldi.topology import HmmState, Topology, read_topology, write_topology
from jikkyo.kaldi.transitions import TransitionModel
from jikkyo.kaldi.tree import PDF_CLASS, Leaf, Split, TableNode, Tree, read_tree, write_tree

ONE_STATE = (HmmState(0, ((0, 0.5), (1, 0.5))),)
TWO_STATES = (HmmState(0, ((0, 0.5), (1, 0.25), (2, 0.25))), HmmState(1, ((1, 0.75), (2, 0.25))))
TOPOLOGY = Topology({1: ONE_STATE, 2: TWO_STATES})
BY_CLASS = Split(PDF_CLASS, frozenset({0}), Split(0, frozenset({0, 1}), Leaf(1), Leaf(2)), Leaf(3))
TREE = Tree(3, 1, TableNode(1, (Leaf(-1), Leaf(0), BY_CLASS)))

keys = st.integers(-1, 2)
nodes = st.recursive(
    st.builds(Leaf, st.integers(-1, 30)),
    lambda child: (
        st.builds(Split, keys, st.frozensets(st.integers(0, 3)), child, child)
        | st.builds(TableNode, keys, st.lists(child, max_size=4).map(tuple))
    ),
    max_leaves=12,
)


def small_model(seed=0):
    rng = np.random.default_rng(seed)
    weights = np.array([1, 0.5, 0.5, 1, 0.25, 0.75])
    offsets = np.array([0, 1, 3, 4, 6])
    gmms = Gmms.from_moments(weights, rng.normal(size=(6, 2)), rng.uniform(1, 2, (6, 2)), offsets)
    return GmmHmm(TransitionModel.from_tree(TOPOLOGY, TREE), gmms)


FILES = {
    "model": (small_model(), write_model, read_model),
    "tree": (TREE, write_tree, read_tree),
    "topology": (TOPOLOGY, write_topology, read_topology),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("kaldi") / "file"


@given(st.integers(0, 1000), st.booleans())
def test_model_round_trip(path, seed, binary):
    model = small_model(seed)
    write_model(model, path, binary)
    copy = read_model(path)
    assert copy.transitions.topology == TOPOLOGY
    np.testing.assert_equal(vars(copy.gmms), vars(model.gmms))
    np.testing.assert_equal(copy.transitions.tuples, model.transitions.tuples)
    np.testing.assert_equal(copy.transitions.log_probs, model.transitions.log_probs)


@given(nodes, st.booleans())
def test_tree_round_trip(path, root, binary):
    write_tree(Tree(3, 1, root), path, binary)
    assert read_tree(path) == Tree(3, 1, root)


@given(nodes)
def test_batch_lookup_agrees_with_walking_the_tree(root):
    tree = Tree(3, 1, root)
    events = np.array(list(itertools.product([0, 1, 2, 3, 9], repeat=4)))
    expected = [tree.pdf(event[:3], event[3]) for event in events]
    assert tree.pdfs(events[:, :3], events[:, 3]).tolist() == expected


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("binary", [True, False])
def test_every_truncation_is_called_one(path, kind, binary):
    value, write, read = FILES[kind]
    write(value, path, binary)
    content = path.read_bytes().rstrip()
    for size in range(3, len(content), 3):
        path.write_bytes(content[:size])
        with pytest.raises(InputError, match="truncated"):
            read(path)


@pytest.mark.parametrize("kind", FILES)
@given(st.booleans(), st.floats(0, 1), st.binary(min_size=1, max_size=4))
def test_damage_gives_a_message_or_a_usable_object(path, kind, binary, place, junk):
    value, write, read = FILES[kind]
    write(value, path, binary)
    content = path.read_bytes()
    start = int(place * len(content))
    path.write_bytes(content[:start] + junk + content[start + len(junk) :])
    try:
        value = read(path)
    except InputError as error:
        assert error.path == path
    else:
        write(value, path, binary)


@pytest.mark.parametrize("binary", [True, False])
def test_neural_models_are_named(path, binary):
    write_model(small_model(), path, binary)
    transitions = path.read_bytes().split(b"<DIMENSION>")[0]
    for content in (transitions + b"<Nnet3> \ninput-node", b"\0B<Nnet3> \n"):
        path.write_bytes(content)
        with pytest.raises(InputError, match="neural"):
            read_model(path)


def test_small_files_that_claim_to_be_huge_are_refused(path):
    path.write_bytes(gzip.compress(b" " * 10_000_000))
    with pytest.raises(InputError, match="unpacks"):
        read_model(path)
    path.write_text("ContextDependency 1 0 ToPdf TE 0 1000000000 ( CE 0 )")
    with pytest.raises(InputError, match="truncated"):
        read_tree(path)
    splits = (Split(0, frozenset({phone, 65_000}), Leaf(0), Leaf(1)) for phone in range(2000))
    with pytest.raises(InputError, match="too large"):
        Tree(1, 0, TableNode(0, tuple(splits))).pdfs(np.zeros((1, 1)), np.zeros(1))


def test_a_compressed_model_is_read(path):
    write_model(small_model(), path)
    path.write_bytes(gzip.compress(path.read_bytes()))
    np.testing.assert_equal(vars(read_model(path).gmms), vars(small_model().gmms))


def test_chain_topology_is_named(path):
    write_model(small_model(), path, binary=False)
    path.write_text(path.read_text().replace("<PdfClass>", "<ForwardPdfClass>"))
    with pytest.raises(InputError, match="neural"):
        read_model(path)


def test_scaled_probabilities_separate_staying_from_choosing_an_exit():
    transitions = small_model().transitions
    first = transitions.first_id[1]
    stay, step, skip = transitions.scaled_log_probs(1.0, 0.1)[first : first + 3]
    assert stay == pytest.approx(0.1 * np.log(0.5))
    assert step == skip == pytest.approx(0.1 * np.log(0.5) + np.log(0.5))


def test_skips_are_scaled_and_the_choices_of_silence_are_not():
    looping = (TWO_STATES[0], HmmState(1, ((0, 0.25), (1, 0.5), (2, 0.25))))
    tuples = np.array([[1, 0, 0], [1, 1, 1], [2, 0, 2], [2, 1, 3]], np.int32)
    transitions = TransitionModel(Topology({1: looping, 2: TWO_STATES}), tuples)
    expected = transitions.scaled_log_probs()
    step = transitions.first_id[2] + 1
    expected[step : step + 2] = 0.1 * np.log(0.25)
    assert transitions.with_skips_scaled(0.1).scaled_log_probs() == pytest.approx(expected)


def test_phones_are_found_in_either_order_of_self_loops():
    transitions = small_model().transitions
    assert transitions.phone_starts(np.array([1, 1, 2, 3, 4, 9, 10, 2])).tolist() == [0, 3, 7]
    assert transitions.phone_starts(np.array([2, 1, 1, 4, 3, 10, 9, 2])).tolist() == [0, 3, 7]
    assert transitions.phone_starts(np.array([], np.int32)).tolist() == []


def test_kaldis_tree_is_reproduced_byte_for_byte(shared, path):
    folder = shared / "kaldi-reference/an4"
    for name, binary in (("tree", True), ("tree.txt", False)):
        write_tree(read_tree(folder / "tree"), path, binary)
        assert path.read_bytes() == (folder / name).read_bytes()
    assert read_tree(folder / "tree.txt") == read_tree(folder / "tree")


def test_kaldis_models_are_understood(shared, path):
    folder = shared / "kaldi-reference/an4"
    model, topology = read_model(folder / "final.mdl"), read_topology(folder / "topo")
    rebuilt = TransitionModel.from_tree(topology, read_tree(folder / "tree"))
    np.testing.assert_equal(rebuilt.tuples, model.transitions.tuples)
    write_model(model, path)
    ours, theirs = path.read_bytes(), (folder / "final.mdl").read_bytes()
    assert len(ours) == len(theirs)
    assert ours.split(b"<GCONSTS>")[0] == theirs.split(b"<GCONSTS>")[0]
    flat_start = read_model(folder / "flat-start.mdl.txt")
    np.testing.assert_allclose(flat_start.gmms.gconsts, -83.41229, rtol=1e-6)


def test_kaldis_alignments_split_into_its_phones(shared):
    folder = shared / "kaldi-reference/an4"
    transitions = read_model(folder / "final.mdl").transitions
    starts = []
    for line in gzip.decompress((folder / "ali.txt.gz").read_bytes()).splitlines():
        starts += transitions.phone_starts(np.array(line.split()[1:], np.int32)).tolist()
    rows = (folder / "phones.ctm").read_text().splitlines()
    assert starts == [round(100 * float(row.split()[2])) for row in rows]
