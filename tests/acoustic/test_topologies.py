import numpy as np
import pytest
from acoustic import toy_speech as toy

from jikkyo.acoustic.durations import phone_durations
from jikkyo.acoustic.syllables import morae_in, share_rare_syllables, syllable_lexicon, syllables
from jikkyo.acoustic.train.topologies import load_topology
from jikkyo.base.errors import InputError
from jikkyo.kaldi.lang import make_lang
from jikkyo.kaldi.topology import fewest_frames
from jikkyo.text.kana import kana_phones


def test_added_skips_have_the_papers_probability_on_vowels_and_the_nasal_only(speech, triphone):
    system = toy.fit(speech, triphone, method="add_arcs", topology="skips").system
    new = system.model.transitions
    skips = new.target > new.hmm_state + 1
    skips &= np.isin(new.phone, toy.LANG.nonsilence_phones)
    assert {toy.LANG.phones[phone] for phone in new.phone[skips]} == set("aiuoN")
    np.testing.assert_allclose(np.exp(new.log_probs[skips]), 0.01, rtol=1e-5)
    totals = np.add.reduceat(np.exp(new.log_probs), new.first_id[:-1])
    np.testing.assert_allclose(totals, 1, rtol=1e-5)
    assert system.model.gmms is triphone.model.gmms


@pytest.mark.parametrize("method", ["add_arcs", "triphone"])
def test_skips_let_fast_vowels_be_short(speech, triphone, method):
    skipping = toy.fit(speech, triphone, method=method, topology="skips").system
    fast = toy.utterances(20, 4, frames=(0, 4))
    counts = [
        phone_durations(toy.align(system, fast)[0]).histogram(toy.LANG, True)[1:3]
        for system in (triphone, skipping)
    ]
    assert not counts[0].any()
    assert counts[1].all()


@pytest.mark.parametrize("start", ["flat", "mono"])
def test_paired_states_share_their_gaussians(speech, mono, start):
    previous = mono if start == "mono" else None
    system = toy.fit(speech, previous, topology="paired", iterations=20).system
    hmm = system.model.transitions.topology[toy.LANG.phone_ids["a"]]
    assert (len(hmm), fewest_frames(hmm)) == (6, 3)
    assert system.tree.num_pdfs == 1 + 3 * len(toy.LANG.nonsilence_phones)
    assert toy.frame_accuracy(system) > 0.93


def test_arcs_cannot_be_added_to_other_states(speech, mono):
    with pytest.raises(InputError, match="all the states and arcs"):
        toy.fit(speech, mono, method="add_arcs", topology="paired")


@pytest.mark.parametrize(
    ("kana", "units"),
    [
        ("ホームラン", "h+o: m+u r+a N"),
        ("アーーッ", "a: a cl"),
        ("キョウ", "ky+o u"),
        ("ンア", "N a"),
    ],
)
def test_syllables_keep_every_mora(kana, units):
    assert syllables(kana_phones(kana)) == tuple(units.split())
    assert sum(map(morae_in, units.split())) == len(kana.replace("ョ", ""))


def test_syllable_hmms_are_trained_from_a_phone_model(speech, mono):
    lang = make_lang(syllable_lexicon(toy.LEXICON))
    system = toy.fit(speech, mono, lang, toy.LANG, topology="syllable", max_mixture=2).system
    topology = system.model.transitions.topology
    assert [len(topology[lang.phone_ids[name]]) for name in ("k+a", "k+i:", "a")] == [5, 5, 3]
    assert np.diff(system.model.gmms.offsets).max() == 2
    assert toy.frame_accuracy(system, lang) > 0.9


def test_rare_syllables_borrow_their_beginning_and_their_end():
    seen = {"k+a": 900, "s+o": 500, "a": 300, "k+a:": 5, "k+o": 0, "ky+o:": 0, "a:": 0}
    lang = make_lang({name: [(name,)] for name in seen})
    frames = np.array([seen.get(name, 0) for name in lang.phones])
    topology = load_topology("syllable", lang)
    tree = share_rare_syllables(lang, topology, frames, 100)

    def pdfs(name):
        phone = lang.phone_ids[name]
        return [tree.pdf([phone], state.pdf_class) for state in topology[phone]]

    assert (pdfs("k+a:"), pdfs("a:")) == (pdfs("k+a"), pdfs("a"))
    assert pdfs("k+o") == pdfs("ky+o:") == pdfs("k+a")[:2] + pdfs("s+o")[2:]
    assert tree.num_pdfs == 5 + 5 + 3 + 5


@pytest.mark.parametrize(
    ("speech_entry", "message"),
    [
        ("{states: [{arcs: {0: 0.5, 1: 0.4}}]}", "add up to 1"),
        ("{states: [{arcs: {0: 0.5, 3: 0.5}}]}", "does not exist"),
        ("{states: [{arcs: {0: 1}}]}", "later state"),
        ("{states: [{arcs: {1: 1}}]}", "to itself"),
        ("{phones: '(', states: [{arcs: {0: 0.5, 1: 0.5}}]}", "regular expression"),
        ("{phones: a, states: [{arcs: {0: 0.5, 1: 0.5}}]}", "no entry matches"),
    ],
)
def test_a_faulty_topology_is_explained(tmp_path, speech_entry, message):
    path = tmp_path / "mine.yaml"
    silence = "{states: [{arcs: {0: 0.5, 1: 0.5}}]}"
    path.write_text(f"version: 1\nsilence: {silence}\nspeech: [{speech_entry}]\n")
    with pytest.raises(InputError, match=message):
        load_topology(str(path), toy.LANG)


def test_an_unknown_topology_lists_the_known():
    with pytest.raises(InputError, match="paired, skips, syllable, three-state"):
        load_topology("none", toy.LANG)
