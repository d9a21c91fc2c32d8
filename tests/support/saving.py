"""Files as people really save them, and as accidents leave them."""

import contextlib
import gzip
import unicodedata

from hypothesis import strategies as st

from jikkyo.base.errors import InputError

SAVED_AS = {
    "utf-8": lambda text: text.encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip("\n").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "cp932": lambda text: text.replace("\n", "\r\n").encode("cp932"),
    "euc-jp": lambda text: text.encode("euc_jp"),
    "iso-2022-jp": lambda text: text.encode("iso2022_jp"),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}

_INSERTIONS = st.binary(max_size=3) | st.sampled_from(
    [piece.encode() for piece in [*'\t\n ,;:.-"<>()[]{}&*#%09e²あ\u3000', "-->", "9" * 30, "null"]]
)


@st.composite
def damaged(draw, content):
    """`content` with a few spans replaced, and perhaps cut short."""
    data = bytearray(content)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 6))] = draw(_INSERTIONS)
    return bytes(data[: draw(st.none() | st.integers(0, len(data)))])


def read_or_refuse(reader, path, content):
    """Any exception but an InputError fails the test that calls this."""
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        return reader(path)
