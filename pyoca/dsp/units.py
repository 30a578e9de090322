"""Pieces of signal processing that run one after another in a single compiled call.

Passing arrays from Python costs more than a small block's arithmetic. A unit therefore keeps its
arguments where compiled code can reach them, and a `Chain` calls units with no Python between.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Annotated, Any, ClassVar, Self, TypeVar, get_args, get_origin

import numba
import numpy as np
from numba.core.sigutils import normalize_signature
from numpy.typing import NDArray

from pyoca.dsp.unit_type import UnitType, run_unit
from pyoca.jit import Array, Floats, Ints, Longs, Singles, address_of, kernel, unchecked

FloatRows = Annotated[Floats, 2]
SingleRows = Annotated[Singles, 2]
IntRows = Annotated[Ints, 2]
LongRows = Annotated[Longs, 2]
ComplexRows = Annotated[NDArray[np.complex64], 2]

_Method = TypeVar("_Method", bound=Callable[..., Any])
_NUMBERS = {float: numba.float64, int: numba.int64, bool: numba.boolean}
_ARRAYS: dict[Any, Any] = {Floats: np.float64, Singles: np.float32, Ints: np.int32, Longs: np.int64}
_ARRAYS[NDArray[np.complex64]] = np.complex64


def compiled(signature: str = "", **options: bool) -> Callable[[_Method], _Method]:
    """Mark a unit's method as an `unchecked` kernel.

    `signature` leaves out `self`, and `run` needs none.
    """

    def mark(method: _Method) -> _Method:
        vars(method)["compile_as"] = signature, options
        return method

    return mark


@kernel("b1(i8, i8, i8)", allocates=False)
def _run(address: int, start: int, stop: int) -> bool:
    return run_unit(address, start, stop)  # type: ignore[no-any-return]


run_at = unchecked(_run)


class Unit:
    """Annotate the fields in the class, and write `run`, which is compiled.

    A field is a float, int, bool, contiguous array or another unit. It starts as zero or empty,
    and Python and compiled code both see it. Compiled code should copy the fields that a loop
    needs into local names first. Methods marked `@compiled` are called from Python, and `@helper`
    functions may take the unit.
    """

    kept: ClassVar[tuple[str, ...]] = ()  # the fields that a snapshot must hold
    _numba_type_: ClassVar[UnitType]
    _length: ClassVar[int]
    _code: ClassVar[int]
    address: int
    _words: Longs
    _reals: Any
    _wholes: Any

    def run(self, start: int, stop: int) -> bool | None:
        """Work on samples `start` to `stop` of the block. True asks for Python's attention."""
        return run_at(self.address, start, stop)

    def state(self) -> dict[str, Array]:
        """The `kept` fields as live arrays, to read or to write back in place."""
        state = {}
        for name in self.kept:
            kind, index = self._numba_type_.fields[name]
            word = self._words[index : index + 1]
            number = word.view(np.float64) if kind == numba.float64 else word
            state[name.lstrip("_")] = getattr(self, name) if hasattr(kind, "ndim") else number
        return state

    def __new__(cls, *_: Any, **__: Any) -> Self:
        unit = super().__new__(cls)
        memory = memoryview(bytearray(8 * cls._length))
        unit._reals, unit._wholes = memory.cast("d"), memory.cast("q")
        unit._words = np.frombuffer(memory, np.int64)
        unit._wholes[0], unit.address = cls._code, _address(unit._words)
        return unit

    def __init_subclass__(cls) -> None:
        fields, cls._length = {}, 1
        for name, annotation in inspect.get_annotations(cls).items():
            origin: object = get_origin(annotation)
            if origin is not ClassVar:
                kind, field = _field(name, annotation, cls._length)
                setattr(cls, name, field)
                fields[name] = kind, cls._length
                cls._length += 1 + getattr(kind, "ndim", 0)
        cls._numba_type_ = UnitType(cls.__name__, fields)
        for name, method in list(vars(cls).items()):
            if name == "run":
                cls._code = cls._compile_run(method)
                del cls.run
            elif hasattr(method, "compile_as"):
                setattr(cls, name, _as_method(unchecked(cls._compile(method, *method.compile_as))))

    @classmethod
    def _compile(cls, method: Any, signature: str, options: dict[str, bool]) -> Any:
        arguments, result = normalize_signature(signature)
        return kernel(result(cls._numba_type_, *arguments), **{"allocates": False, **options})(
            method
        )

    @classmethod
    def _compile_run(cls, run: Any) -> int:
        result = "i8" if run.__annotations__.get("return") is bool else "void"
        options = {"from_python": False, **getattr(run, "compile_as", ("", {}))[1]}
        return address_of(cls._compile(run, f"{result}(i8, i8)", options))


def _as_method(code: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: code(*arguments)


def _address(array: Array) -> int:
    return int(array.__array_interface__["data"][0])


def _field(name: str, annotation: Any, index: int) -> tuple[Any, Any]:
    if annotation in _NUMBERS:
        return _NUMBERS[annotation], _number(annotation, index)
    if inspect.isclass(annotation) and issubclass(annotation, Unit):
        return getattr(annotation, "_numba_type_", UnitType("Unit", {})), _Part(name, index)
    plain, sides = get_args(annotation) if get_origin(annotation) is Annotated else (annotation, 1)
    kind = numba.types.Array(numba.from_dtype(np.dtype(_ARRAYS[plain])), sides, "C")
    return kind, _Part(name, index, _ARRAYS[plain], sides)


def _number(kind: type, index: int) -> property:
    def set_real(unit: Unit, value: float) -> None:
        unit._reals[index] = value

    def set_whole(unit: Unit, value: int) -> None:
        unit._wholes[index] = value

    if kind is float:
        return property(lambda unit: unit._reals[index], set_real)
    return property(lambda unit: kind(unit._wholes[index]), set_whole)


class _Part:
    """An array or a unit. It is read from the instance's own dictionary, which keeps it alive."""

    def __init__(self, name: str, index: int, dtype: Any = None, sides: int = 0) -> None:
        self._name, self._index, self._dtype, self._sides = name, index, dtype, sides

    def __set__(self, unit: Unit, part: Any) -> None:
        if self._dtype is None:
            words = [part.address]
        elif part.dtype == self._dtype and part.ndim == self._sides and part.flags.c_contiguous:
            words = [_address(part), *part.shape]
        else:
            wanted = f"a contiguous {self._sides}-D array of {self._dtype.__name__}"
            raise TypeError(f"{self._name} must be {wanted}")
        for index, word in enumerate(words, self._index):
            unit._wholes[index] = word
        vars(unit)[self._name] = part


class Chain(Unit):
    """Runs its units in order, and asks for attention if any does."""

    _addresses: Longs

    def __init__(self, units: Iterable[Unit] = ()) -> None:
        self.replace(units)

    def replace(self, units: Iterable[Unit]) -> None:
        new = tuple(units)
        self._addresses = np.array([unit.address for unit in new], np.int64)
        self.units = new

    def run(self, start: int, stop: int) -> bool:
        asked = False
        for address in self._addresses:
            asked |= run_unit(address, start, stop)
        return asked
