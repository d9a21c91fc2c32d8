"""Where compiled kernels are kept between runs.

Numba's own cache numbers its files in an index, so two jobs that compile at once can swap them. It
also misses changes in the other files that a kernel draws on, and ignores a folder that it cannot
write to. Here a file is named by a hash of all that went into it, and there is no index.
"""

import fcntl
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime.nrt import rtsys

from jikkyo.base.files import cache_folder, write_bytes

_CHECKSUM_BYTES = 32
_CONFIG: Any = numba.config


def make_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Numba's compiled form of a function, cached here if Python can call it."""
    flags = {"error_model": "numpy", "no_cfunc_wrapper": True, **options}
    flags["fastmath"] = set(options.get("fastmath", ())) or False
    dispatcher: Any = numba.njit(**flags)(function)
    if dispatcher is function or options.get("no_cpython_wrapper"):  # or NUMBA_DISABLE_JIT
        return dispatcher
    cache = dispatcher._cache = KernelCache(function, repr(options))
    compile_ = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, cache.turn():  # in this order, or threads could deadlock
            return compile_(signature)

    dispatcher.compile = compile_in_turn
    return dispatcher


class KernelCache(NullCache):
    """The machine code of one function, in one file for each signature and processor."""

    def __init__(self, function: Callable[..., Any], flags: str) -> None:
        self._function = function
        self._flags = flags
        self._has_turn = False
        self._name = f"{function.__module__}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        name = self._file_name(signature, context.codegen())
        for folder in self._folders():
            with suppress(OSError):
                content = (folder / name).read_bytes()
                checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(code).digest():
                    rtsys.initialize(context)  # all that is needed; the compiler stays unloaded
                    return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        folder = self._writable_folder()
        if folder is None or compiled.library.has_dynamic_globals:
            return
        # Loading a callee's environment imports its module, and an empty one is never read.
        *parts, environments = compiled._reduce()
        code = serialize.dumps((*parts, tuple(each for each in environments if each.consts)))
        with suppress(OSError):  # a full disk costs the next run time, and this one nothing
            path = folder / self._file_name(signature, compiled.codegen)
            write_bytes(path, hashlib.sha256(code).digest() + code)
            for other in folder.glob(f"{self._name}-*.kernel"):
                if self._version not in other.name:
                    other.unlink()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Let one job compile while the others wait for its result."""
        folder = None if self._has_turn else self._writable_folder()  # a kernel may call itself
        with ExitStack() as stack:
            if folder is not None:
                self._has_turn = True
                stack.callback(setattr, self, "_has_turn", False)
                with suppress(OSError):  # without locks each job compiles, which is only slower
                    lock = stack.enter_context((folder / f"{self._name}.lock").open("a"))
                    fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    @cached_property
    def _version(self) -> str:
        tools = f"{sys.version} {numba.__version__} {np.__version__} {_CONFIG.BOUNDSCHECK}"
        return _digest(tools, self._flags, *_ingredients(self._function, set()))

    def _file_name(self, signature: Any, codegen: Any) -> str:
        variant = _digest(str(signature), str(codegen.magic_tuple()))
        return f"{self._name}-{self._version}-{variant}.kernel"

    def _folders(self) -> Iterator[Path]:
        if _CONFIG.CACHE_DIR:
            yield Path(_CONFIG.CACHE_DIR)
            return
        yield Path(self._function.__code__.co_filename).parent / "__pycache__"
        with suppress(RuntimeError):  # there may be no home
            yield cache_folder()
        with suppress(OSError):
            folder = Path(tempfile.gettempdir(), f"jikkyo-kernels-{os.getuid()}")
            folder.mkdir(0o700, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:  # code is run from it
                yield folder

    def _writable_folder(self) -> Path | None:
        for folder in self._folders():
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                if os.access(folder, os.W_OK):
                    return folder
        return None


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:16]


def _ingredients(function: Callable[..., Any], seen: set[Any]) -> Iterator[str]:
    """A function's source, and the kernels and constants that are compiled into it."""
    if function in seen:
        return
    seen.add(function)
    yield _source(function)
    names = sorted(_names(function.__code__))
    values = [function.__globals__.get(name) for name in names]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    values += function.__annotations__.values()  # for the order of a named tuple's fields
    for module in [value for value in values if isinstance(value, ModuleType)]:
        values += [vars(module).get(name) for name in names]
    for value in values:
        if inner := getattr(value, "py_func", None) or getattr(value, "_defn", None):
            yield repr(getattr(value, "options", None))
            yield from _ingredients(inner, seen)
        elif isinstance(value, int | float | str | tuple | np.generic):
            yield repr(value)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
        elif isinstance(value, type) and issubclass(value, tuple):
            yield repr(getattr(value, "_fields", None))


def _source(function: Callable[..., Any]) -> str:
    """The compiled form, not the file, which may have been edited since it was imported."""

    def describe(code: CodeType) -> str:
        constants = [describe(c) if inspect.iscode(c) else repr(c) for c in code.co_consts]
        return f"{code.co_code.hex()} {code.co_names} {code.co_varnames} {constants}"

    return f"{describe(function.__code__)} {function.__defaults__}"


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*map(_names, filter(inspect.iscode, code.co_consts)))
