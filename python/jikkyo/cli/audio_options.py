"""The options of every command that listens to one recording."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def audio_options(command: Command) -> Command:
    """Adds the parameters `track` and `channel`, for a `features.audio.Recording`."""
    for name, meaning in (
        ("--channel", "Counted from 0.  [default: the cleanest, or the main one if they differ]"),
        ("--track", "Audio track, counted from 0.  [default: by language, or the file's default]"),
    ):
        command = click.option(name, type=click.IntRange(0), metavar="N", help=meaning)(command)
    return command
