"""The decorators for compiled loops. Numba is loaded when a kernel is first called."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_REORDERING = ("reassoc", "contract", "nsz", "arcp")


def kernel(function: Function) -> Function:
    """Compile on first use, and cache the machine code on disk."""
    return cast(Function, Kernel(function, nogil=True))


def vector_kernel(function: Function) -> Function:
    """As `kernel`, but sums may be reordered so that they vectorise. Infinities still work."""
    return cast(Function, Kernel(function, nogil=True, fastmath=_REORDERING))


def subkernel(function: Function) -> Function:
    """A part of other kernels, which Python cannot call. It neither makes nor returns arrays.

    So it need not count references to them, which would cost more than a short function's work.
    """
    return cast(Function, Kernel(function, no_cpython_wrapper=True, _nrt=False))


class Kernel:
    """Stands for Numba's dispatcher of a function, in Python and inside other kernels."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self.options = function, options

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.dispatcher(*arguments, **keywords)

    @cached_property
    def dispatcher(self) -> Any:
        from jikkyo.base.kernel_cache import make_dispatcher

        return make_dispatcher(self.py_func, self.options)

    @property
    def _numba_type_(self) -> Any:
        return self.dispatcher._numba_type_
