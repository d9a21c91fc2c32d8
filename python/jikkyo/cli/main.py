"""The entry point: finds the subcommands, and turns errors into messages and exit statuses."""

import errno
import importlib
import io
import logging
import os
import pkgutil
import sys

import click

from jikkyo import __version__
from jikkyo.base.errors import InputError, JikkyoError
from jikkyo.base.parallel import collect_garbage_rarely
from jikkyo.cli import commands

_BAD_PATH = {errno.ENOENT, errno.EISDIR, errno.ENOTDIR, errno.EEXIST, errno.EACCES, errno.EROFS}
_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}


class _Subcommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(m.name.replace("_", "-") for m in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except JikkyoError as error:
            click.echo(f"jikkyo: {error}", err=True)
            ctx.exit(error.exit_status)
        except MemoryError:
            click.echo("jikkyo: out of memory. Allow more, or split the input.", err=True)
            ctx.exit(JikkyoError.exit_status)
        except BrokenPipeError:
            raise  # click ends quietly, as `| head` expects
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            cure = ". Make room, then run the same command again." * (error.errno in _NO_ROOM)
            click.echo(f"jikkyo: {place}{error.strerror or error}{cure}", err=True)
            ctx.exit(InputError.exit_status if error.errno in _BAD_PATH else 1)


class _StderrHandler(logging.Handler):
    """Looks stderr up each time, because a progress bar replaces it while it shows."""

    def __init__(self) -> None:
        super().__init__()
        self._warned: set[str] = set()  # every job of a stage may have the same thing to say

    def emit(self, record: logging.LogRecord) -> None:
        message = record.getMessage()
        if record.levelno >= logging.WARNING:
            if message in self._warned:
                return
            self._warned.add(message)
            message = f"warning: {message}"
        print(message, file=sys.stderr, flush=True)


@click.group(cls=_Subcommands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="jikkyo")
def cli() -> None:
    """Recognise live sports commentary, and follow the game while listening."""
    log = logging.getLogger("jikkyo")
    log.setLevel(logging.INFO)
    log.handlers = [_StderrHandler()]


def main() -> None:
    # Parallelism comes from jobs. BLAS reads these when NumPy is first imported.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    collect_garbage_rarely()
    cli(prog_name="jikkyo")
