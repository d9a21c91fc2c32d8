import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.csj import LAYOUTS, sdb, trn, write_talk
from support.recordings import write_noise
from support.saving import damaged, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.corpora.csj_files import read_talk
from jikkyo.corpora.csj_tags import strip_tags
from jikkyo.corpora.prepare import prepare_corpus
from jikkyo.text.kana import kana_phones
from jikkyo.text.language import Language

TALK = [
    (0.5, 2.1, "L", [("(F えー)", "(F エー)"), ("打球", "(W ダキュ;ダキュー)"), ("は", "ワ<H>")]),
    (2.4, 4.0, "L", [("(A 二十", "ニジュー"), ("三;２３)", "サン")]),
    (4.2, 5.9, "L", [("(R ××)", "(R ×××)")]),
    (6.0, 7.0, "L", [("(A ディー", "ディー")]),
    (7.9, 8.5, "L", [("エイチ;ＤＨ)", "エイチ")]),
    (9.2, 9.5, "L", [("<笑>", "<笑>")]),
]
DIALOGUE = [
    (0.5, 2.0, "L", [("(笑 打った", "(笑 ウッタ")]),
    (1.8, 2.1, "R", [("(F うん)", "(F <VN>)")]),
    (2.2, 3.0, "L", [("ね)", "ネ)")]),
]
EVALUATION = [(1.0, 2.0, "L", [("秘密", "ヒミツ")])]


def miniature(root, layout):
    talks = {"A01M9001": TALK, "S01F9002": TALK, "A02F9003": TALK, "D01M9004": DIALOGUE}
    talks |= dict.fromkeys(["A01M0097", "A01M0056", "S00F0019", "S05M0613"], EVALUATION)
    for talk, units in talks.items():
        for path in write_talk(root, layout, talk, units):
            write_noise(path, 10)
    (root / "00README.txt").write_text("notes")
    return root


@pytest.mark.parametrize(
    ("tagged", "plain"),
    [
        ("(D こ)(D2 の)(M は)(O ハロー)(X あ)(L い)(泣 う)", "このはハローあいう"),
        ("(? 打つ,撃つ)(?)", "打つ"),
        ("(F (? えー,(D あ)))", "えー"),
        ("(W (? ダ,タ)キュ;ダキュー)", "ダキュー"),
        ("(B シブタニ;シブヤ)", "シブタニ"),
        ("(K たち(F んー)ばな;橘)", "橘"),
        ("(A 一．五;１．５)(A シーディー;ＣＤ)", "一点五ＣＤ"),
        ("ス<Q>ゴ<P:00007.500-00007.750>(笑 イ<H>)<フロア笑>", "スゴイ"),
    ],
)
def test_tags(tagged, plain):
    assert strip_tags([tagged], [1], "f") == ([plain], set())


@pytest.mark.parametrize(
    ("rows", "message"),
    [(["あ", "(F え", "い"], "f:2: the tag"), (["あ)"], "f:1: "), (["(F " * 99], "nest")],
)
def test_unbalanced_tags_are_refused(rows, message):
    with pytest.raises(InputError, match=message):
        strip_tags(rows, [1, 2, 3], "f")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_corpus(tmp_path, layout):
    corpus = prepare_corpus(miniature(tmp_path, layout), CorpusSettings(dev_speakers=["A02F9003"]))
    said = [(u.speaker, u.start, u.end, u.text) for u in corpus.train.utterances]
    words = [Language("ja").morae(text) for *_, text in said[:1]]
    assert words == [["エ", "エ", "ダ", "キュ", "ウ", "ワ", "ニ", "ジュ", "ウ", "サ", "ン"]]
    assert [row[:3] for row in said[:4]] == [
        ("A01M9001", 0.5, 4.0),
        ("A01M9001", 6.0, 8.5),
        ("D01M9004_L", 0.5, 3.0),
        ("D01M9004_R", 1.8, 2.1),
    ]
    assert corpus.train.recordings["D01M9004_R"].path.name == "D01M9004-R.wav"
    assert corpus.train.speakers == ["A01M9001", "D01M9004_L", "D01M9004_R", "S01F9002"]
    assert {name: data.speakers for name, data in corpus.extra_tests.items()} == {
        "eval1": ["A01M0097"],
        "eval2": ["A01M0056"],
        "eval3": ["S00F0019"],
    }
    assert [corpus.morae[u.id] for u in corpus.test.utterances] == [("ヒ", "ミ", "ツ")] * 3


def test_the_lexicon_has_the_spoken_forms_and_nothing_from_evaluation(tmp_path):
    corpus = prepare_corpus(miniature(tmp_path, "usb"))
    assert corpus.lexicon["dh"] == [kana_phones("ディーエイチ")]
    assert corpus.lexicon["は"] == [("w", "a")]
    assert "秘密" not in corpus.lexicon
    language = Language("ja", user_lexicon=corpus.lexicon)
    assert language.words("えー 打球 は 二十 三") == ["えー", "打球", "は", "二十", "三"]


def test_talk_types_choose_the_training_talks_only(tmp_path):
    corpus = prepare_corpus(miniature(tmp_path, "dvd"), CorpusSettings(talk_types="AM"))
    assert {name[0] for name in corpus.train.speakers + corpus.dev.speakers} == {"A"}
    assert "S00F0019" in corpus.test.speakers


def test_a_stereo_dialogue_is_read_by_channel(tmp_path):
    for path in miniature(tmp_path, "merl").rglob("D01M9004-?.wav"):
        path.unlink()
    write_noise(tmp_path / "D01M9004.wav", 4, channels=2)
    corpus = prepare_corpus(tmp_path, CorpusSettings(dev_speakers=["A02F9003"]))
    assert [u.channel for u in corpus.train.utterances if u.id[0] == "D"] == [0, 1]


def test_a_talk_without_audio_is_named_and_can_be_excluded(tmp_path):
    (miniature(tmp_path, "usb") / "WAV/core/A01M9001.wav").unlink()
    with pytest.raises(InputError, match=r"no A01M9001\.wav"):
        prepare_corpus(tmp_path)
    assert prepare_corpus(tmp_path, CorpusSettings(exclude_talks=["A01M9001"])).train.utterances


def test_a_decimal_point_is_a_word_and_a_drawn_out_n_is_not(tmp_path):
    words = [("(F んーー)", "(F ンー)"), ("(A 三", "サン"), ("．", "テン"), ("五;３．５)", "ゴ")]
    miniature(tmp_path, "usb")
    write_talk(tmp_path, "usb", "A01M9001", [(0.5, 3.0, "L", words)])
    corpus = prepare_corpus(tmp_path, CorpusSettings(dev_speakers=["A02F9003"]))
    assert corpus.train.utterances[0].text == "ん 三 点 五"
    assert corpus.lexicon["点"] == [kana_phones("テン")]


def test_the_one_line_form_of_trn(tmp_path):
    text = "0001 00000.500-00002.100 L:(F えー)打球は\r\n0002 00003.000-00003.500 L:<咳>\r\n"
    (tmp_path / "a.trn").write_bytes(text.encode("cp932"))
    assert [(s.start, s.end, s.written) for s in read_talk(tmp_path / "a.trn")] == [
        (0.5, 2.1, ["えー打球は"])
    ]


TAGGED = st.recursive(
    st.text("あい|", min_size=1, max_size=3).map(lambda text: (text, text)),
    lambda inner: st.tuples(
        st.sampled_from(["(F {})", "(笑 {}<H>)", "(? {},う)", "(B {};う)", "(W う;{})"]),
        st.lists(inner, min_size=1, max_size=3),
    ).map(lambda t: (t[0].format("".join(a for a, _ in t[1])), "".join(b for _, b in t[1]))),
)


@given(TAGGED)
def test_tags_nested_at_random_and_cut_into_rows_leave_their_words(pair):
    tagged, plain = (text.split("|") for text in pair)
    assert strip_tags(tagged, range(len(tagged)), "f")[0] == plain


@given(st.sampled_from([sdb, trn]), st.data())
def test_damage_gives_sound_stretches_or_an_error(tmp_path_factory, form, data):
    content = data.draw(damaged(form("A01M9001", TALK).decode("cp932").encode()))
    path = tmp_path_factory.getbasetemp() / f"talk.{form.__name__}"
    for stretch in read_or_refuse(read_talk, path, content) or ():
        assert stretch.start < stretch.end
        assert len(stretch.written) == len(stretch.spoken)
