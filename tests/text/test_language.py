import kaldialign
import pytest
from hypothesis import given
from hypothesis import strategies as st

from jikkyo.base.errors import InputError
from jikkyo.formats.tables import read_table
from jikkyo.kaldi.datadir import read_keyed
from jikkyo.text.kana import kana_phones, split_morae
from jikkyo.text.language import Language, guess_language
from jikkyo.text.lexicon import read_lexicon, write_lexicon
from jikkyo.text.numerals import to_kanji

TERMS = dict.fromkeys(["ストライク", "ボール", "アウト", "ファールボール"]) | {"四球": "しきゅう"}


@pytest.fixture(scope="module")
def japanese():
    return Language("ja", TERMS)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("ワンストライクツーボール", "ワン ストライク ツー ボール"),
        ("1ボール2ストライク", "ワン ボール ツー ストライク"),
        ("ファールボール！", "ファールボール"),
        ("カットボール", "カットボール"),
        ("145キロ", "百 四十 五 キロ"),
        ("百四十五キロ", "百 四十 五 キロ"),
        ("１４５ｋｍ/ｈ", "百 四十 五 キロ"),
        ("ﾎﾞｰﾙ\u3000ホ\u3099ール", "ボール ボール"),
        ("四球です", "四球 です"),
        ("第四球", "第 四 球"),
    ],
)
def test_words(japanese, text, words):
    assert japanese.words(text) == words.split()


@pytest.mark.parametrize(
    ("text", "kana"),
    [
        ("三百", "サンビャク"),
        ("600", "ロッピャク"),
        ("一球", "イッキュー"),
        ("1回裏", "イッカイウラ"),
        ("9回の表", "キューカイノオモテ"),
        ("レフト前へ牽制球", "レフトマエエケンセーキュー"),
        ("10本", "ジュッポン"),
        ("3本", "サンボン"),
        ("2人", "フタリ"),
        ("3割2分5厘", "サンワリニブゴリン"),
        ("DH", "ディーエイチ"),
        ("ゴンザレスペレイラ", "ゴンザレスペレイラ"),
        ("打球は外野へ", "ダキューワガイヤエ"),
    ],
)
def test_readings_in_a_sentence_are_also_in_the_lexicon(japanese, text, kana):
    assert japanese.morae(text) == split_morae(kana)
    japanese.words(text)
    assert all(phones in japanese.pronunciations(w) for w, phones in japanese.readings(text)[0])


def test_a_lone_kanji_has_each_of_its_common_readings(japanese):
    assert {kana_phones("アト"), kana_phones("ゴ")} <= set(japanese.pronunciations("後"))


def test_a_name_is_one_word_with_the_given_reading():
    language = Language("ja", {"筒香": "つつごう"})
    assert language.words("バッターは筒香です")[2] == "筒香"
    assert language.pronunciations("筒香")[0] == kana_phones("ツツゴー")


def test_words_without_a_reading_are_listed(japanese):
    lexicon, unreadable = japanese.lexicon(japanese.words("ボール 한국"))
    assert (list(lexicon), unreadable) == (["ボール"], ["한국"])


def test_text_in_the_words_of_a_lexicon_is_kept_so():
    language = Language("ja", user_lexicon={"ＤＨ": [("デーエッチ",)], "打ちました": [("u", "t")]})
    assert language.words("ＤＨ 打ちました") == ["dh", "打ちました"]
    assert language.pronunciations("dh") == [kana_phones("デーエッチ")]


def test_a_reading_that_is_not_kana_is_refused():
    with pytest.raises(InputError, match="Write it in kana"):
        Language("ja", {"筒香": "筒香"})


def test_readings_agree_with_open_jtalk_on_real_sentences(shared):
    folder = shared / "corpora/commonvoice-ja"
    reference, language = read_keyed(folder / "dev.morae"), Language("ja")
    pairs = [
        (reference[row["path"].removesuffix(".mp3")][1].split(), language.morae(row["text"]))
        for row in read_table(folder / "dev.tsv", ["text"]).rows
    ]
    errors = sum(kaldialign.edit_distance(*pair)["total"] for pair in pairs)
    assert errors < 0.02 * sum(len(morae) for morae, _ in pairs)


@given(st.integers(1, 10**12))
def test_kanji_numbers_have_their_value(number):
    total = group = digit = 0
    for kanji in to_kanji(str(number)):
        if kanji in "十百千":
            group, digit = group + (digit or 1) * 10 ** ("十百千".index(kanji) + 1), 0
        elif kanji in "万億兆":
            total, group, digit = (
                total + (group + digit) * 10000 ** ("万億兆".index(kanji) + 1),
                0,
                0,
            )
        else:
            digit = "零一二三四五六七八九".index(kanji)
    assert total + group + digit == number


@given(
    st.text("ボールアウトァーっ四球第一十万〇回表人分09.,a Z、。々゛<&\n\t", max_size=12)
    | st.text()
)
def test_any_text_gives_words_in_known_phones(japanese, text):
    words = japanese.words(text)
    assert all(word.split() == [word] for word in words)
    lexicon, _ = japanese.lexicon(words)
    assert {p for variants in lexicon.values() for v in variants for p in v} <= {*japanese.phones}


def test_english_takes_the_case_and_phones_of_its_lexicon():
    lexicon = {"TEN": [("T", "EH", "N")], "SET": [("S", "EH", "T")]}
    language = Language("en", user_lexicon=lexicon)
    assert language.words("Ten, nets!") == ["TEN", "NETS"]
    assert language.pronunciations("NETS") == [("N", "EH", "T", "S")]


def test_a_term_of_several_words_is_one_word():
    language = Language("de", {"Bayern München": None})
    assert language.words("Tor für Bayern München!") == ["tor", "für", "bayern_münchen"]
    assert language.pronunciations("bayern_münchen")[0][:2] == ("b", "aɪ")


@pytest.mark.parametrize(
    ("text", "code"),
    [("投げました", "ja"), ("der Ball ist aus", "de"), ("it is out", "en"), ("A B C", None)],
)
def test_the_language_is_guessed_only_when_it_is_plain(text, code):
    assert guess_language([text]) == code


def test_lexicon_files(tmp_path):
    (tmp_path / "cmu").write_text(";;; comment\nA  AH\nA(2)\tEY\n")
    (tmp_path / "lexiconp").write_text("A 1.0 AH\nA 0.4 EY\n")
    expected = {"A": [("AH",), ("EY",)]}
    write_lexicon(tmp_path / "ours", expected)
    assert [read_lexicon(tmp_path / name) for name in ("cmu", "lexiconp", "ours")] == [expected] * 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.tsv", "Word\tPhones\n筒香\tツツゴー\nDH\td i i\n"),
        ("a.csv", "読み;単語\nツツゴー;筒香\n;\nd i i;ＤＨ\n"),
        ("a.csv", "筒香,ﾂﾂｺﾞｰ\nDH,d i i\n"),
    ],
)
def test_a_lexicon_from_a_spreadsheet(tmp_path, name, text):
    (tmp_path / name).write_bytes(text.encode("cp932"))
    assert read_lexicon(tmp_path / name) == {"筒香": [("ツツゴー",)], "DH": [("d", "i", "i")]}


def test_a_probability_is_not_taken_for_a_phone(tmp_path):
    (tmp_path / "a").write_text("ball b o l\nout 0.5 a u t\n")
    with pytest.raises(InputError, match="a:2: 'out' has a probability"):
        read_lexicon(tmp_path / "a")
