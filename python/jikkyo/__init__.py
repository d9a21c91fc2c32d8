"""Recognise live sports commentary, and follow the game while listening."""

import importlib
import sys
from typing import TYPE_CHECKING

from jikkyo.base.errors import InputError, JikkyoError
from jikkyo.old_names import OldNameFinder

if TYPE_CHECKING:
    from jikkyo.api import highlights, load_model, structure, sync, transcribe
    from jikkyo.broadcast.pretrained.recogniser import PretrainedRecogniser
    from jikkyo.broadcast.recogniser import Recogniser
    from jikkyo.broadcast.settings import TranscribeSettings
    from jikkyo.report.frames import results, timeline, utterance_errors

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "JikkyoError",
    "PretrainedRecogniser",
    "Recogniser",
    "TranscribeSettings",
    "highlights",
    "load_model",
    "results",
    "structure",
    "sync",
    "timeline",
    "transcribe",
    "utterance_errors",
]

sys.meta_path.insert(0, OldNameFinder)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The API loads on first use, so that the command line starts without NumPy and Numba."""
        if name not in __all__:
            raise AttributeError(f"module 'jikkyo' has no attribute '{name}'")
        is_table = name in ("results", "timeline", "utterance_errors")
        module = "jikkyo.report.frames" if is_table else "jikkyo.api"
        return getattr(importlib.import_module(module), name)
