"""eSpeak NG's library, from the `espeakng-loader` wheel, and its pronunciations in IPA."""

import ctypes
import os
import re
import tempfile
from functools import cache
from pathlib import Path

from jikkyo.base.errors import InputError, JikkyoError

_SYNCHRONOUS_OUTPUT = 2
_DO_NOT_EXIT = 0x8000
_UTF8 = 1
_IPA = 0x02
_IPA_WITH_SPACES = _IPA | ord(" ") << 8
_LONGEST_DATA_PATH = 140  # bytes; the library keeps the path in a short buffer

_ANNOTATIONS = re.compile(r"\([a-z-]+\)|[ˈˌ]")  # a switch of language, or stress


@cache
def _short_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="jikkyo-")  # cached, so it lasts until exit


@cache
def library() -> tuple[ctypes.CDLL, int]:
    """The initialised library and its sample rate. It is one per process: set the voice first."""
    import espeakng_loader

    data = Path(espeakng_loader.get_data_path())
    if len(os.fsencode(data)) > _LONGEST_DATA_PATH:
        link = Path(_short_folder().name, data.name)
        link.symlink_to(data)
        data = link
    espeak = ctypes.CDLL(espeakng_loader.get_library_path())
    espeak.espeak_TextToPhonemes.restype = ctypes.c_char_p
    rate = espeak.espeak_Initialize(_SYNCHRONOUS_OUTPUT, 0, os.fsencode(data), _DO_NOT_EXIT)
    if rate <= 0:
        raise JikkyoError(f"eSpeak NG cannot load {data}. Install espeakng-loader again.")
    return espeak, rate


def set_voice(voice: str) -> None:
    """`voice` is a language such as `de`, with a variant if wanted: `en-us+m3`."""
    is_name = re.fullmatch(r"[A-Za-z0-9_-]{1,20}(\+[A-Za-z0-9_ -]{1,15})?", voice)
    if not is_name or library()[0].espeak_SetVoiceByName(voice.encode()) != 0:
        raise InputError(f"eSpeak NG has no language '{voice}'. Use a code such as en, de or fr.")


def phonemes(words: list[str], voice: str) -> list[tuple[str, ...]]:
    """Each word or phrase in IPA, without stress."""
    set_voice(voice)
    return [tuple(_ANNOTATIONS.sub("", _ipa(word, _IPA_WITH_SPACES)).split()) for word in words]


def stressed_phonemes(clauses: list[str], voice: str) -> list[str]:
    """Each clause in IPA as a dictionary prints it: with stress, and spaces between words."""
    set_voice(voice)
    return [_ipa(clause, _IPA) for clause in clauses]


def _ipa(text: str, mode: int) -> str:
    buffer = ctypes.create_string_buffer(text.encode(errors="ignore"))
    position = ctypes.c_void_p(ctypes.addressof(buffer))
    clauses = []
    while position.value:  # the library moves it on by a clause, and clears it at the end
        clause = library()[0].espeak_TextToPhonemes(ctypes.byref(position), _UTF8, mode)
        clauses.append((clause or b"").decode(errors="ignore"))
    return " ".join(clauses)
