import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.saving import SAVED_AS, read_or_refuse

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import decode, fold, read_bytes, read_lines, read_text

TEXT = "1 ピッチャー第一球、投げました\n2 ストライク、バッターアウト\n"


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, form):
    (tmp_path / "a").write_bytes(SAVED_AS[form](TEXT))
    assert read_lines(tmp_path / "a") == TEXT.splitlines()


@pytest.mark.parametrize("encoding", ["cp932", "euc_jp"])
@pytest.mark.parametrize("text", ["三振", "ボール", "空振り三振", "山田\tやまだ", "四球を選んだ"])
def test_short_japanese_is_recognised(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_shift_jis_includes_the_windows_characters():
    assert decode("①髙橋、ﾎﾞｰﾙです".encode("cp932")) == "①髙橋、ﾎﾞｰﾙです"


def test_western_text_is_read_with_a_warning(caplog):
    text = "Müller schießt über das Tor"
    assert decode(text.encode("cp1252")) == text
    assert "Windows-1252" in caplog.text


def test_text_that_may_be_chinese_is_read_with_a_warning(caplog):
    decode("棍程桨拐".encode("gbk"))
    assert "read as EUC-JP" in caplog.text


def test_colour_codes_are_dropped():
    assert decode(b"\x1b[32mball\x1b[0m") == "ball"


def test_damaged_utf8_is_not_taken_for_another_encoding():
    with pytest.raises(InputError, match=r"a\.txt:3: not valid UTF-8"):
        decode(TEXT.encode() + "打った".encode()[:-1], "a.txt")


def test_typed_forms_fold_to_one():
    assert fold("ﾎﾞｰﾙ\u3000１４５\u00a0キ\u200bロ ホ゛ール") == "ボール 145 キロ ボール"


def test_a_gzip_bomb_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(gzip.compress(bytes(10**6)))
    with pytest.raises(InputError, match="larger than the limit"):
        read_bytes(tmp_path / "a", limit=10**4)


@pytest.mark.parametrize(("name", "cause"), [("absent", "no such file"), (".", "is a folder")])
def test_a_wrong_path_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / name)


@given(st.binary(max_size=40))
def test_any_bytes_give_clean_text_or_an_error(tmp_path_factory, content):
    text = read_or_refuse(read_text, tmp_path_factory.getbasetemp() / "bytes", content) or ""
    assert not {"\r", "\0", "\ufeff"} & set(text)
    text.encode()
