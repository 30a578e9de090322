"""Teach numba to read and write a `Unit`: a row of 64-bit words, passed by its address.

Word 0 is the address of the unit's compiled `run`. A number takes one word. An array takes one
for its address, and one for each side.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, intrinsic, models, register_model, unbox
from numba.np.arrayobj import populate_array

_WORD = ir.IntType(64)


class UnitType(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        """`fields` holds each field's numba type and its first word."""
        self.fields = fields
        layout = ", ".join(f"{field}: {kind}" for field, (kind, _) in fields.items())
        super().__init__(f"{name}({layout})")  # so that a new layout never meets cached code

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name.partition("(")[0], ()


register_model(UnitType)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = UnitType

    def generic_resolve(self, unit: UnitType, name: str) -> Any:
        return unit.fields[name][0] if name in unit.fields else None


def _word(builder: Any, unit: Any, index: int, kind: Any = _WORD) -> Any:
    words = builder.bitcast(unit, _WORD.as_pointer())
    return builder.bitcast(builder.gep(words, [_WORD(index)]), kind.as_pointer())


@lower_getattr_generic(UnitType)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, unit_type: UnitType, unit: Any, name: str) -> Any:
    kind, index = unit_type.fields[name]
    if kind == types.boolean:
        return builder.icmp_signed("!=", builder.load(_word(builder, unit, index)), _WORD(0))
    if not isinstance(kind, types.Array):
        return builder.load(_word(builder, unit, index, context.get_value_type(kind)))
    item = context.get_data_type(kind.dtype)
    shape = [builder.load(_word(builder, unit, index + 1 + side)) for side in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(item))]
    for side in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], side))
    array = context.make_array(kind)(context, builder)
    data = builder.load(_word(builder, unit, index, item.as_pointer()))
    populate_array(array, data, shape, strides, strides[-1], meminfo=None)
    return array._getvalue()


@lower_setattr_generic(UnitType)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    kind, index = signature.args[0].fields[name]
    if not isinstance(kind, types.Number | types.Boolean):
        raise TypeError(f"compiled code may set only numbers, and {name} is not one")
    value = context.cast(builder, values[1], signature.args[1], kind)
    value = builder.zext(value, _WORD) if kind == types.boolean else value
    builder.store(value, _word(builder, values[0], index, value.type))


@unbox(UnitType)  # type: ignore[untyped-decorator]
def _unbox(_: UnitType, unit: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(unit, "address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(pointer)


@intrinsic  # type: ignore[untyped-decorator]
def run_unit(_: Any, unit: Any, start: Any, stop: Any) -> Any:
    """In compiled code, run a unit of any class, given as itself or as its address."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = values[0]
        if not isinstance(unit, UnitType):
            pointer = builder.inttoptr(pointer, cgutils.voidptr_t)
        native = context.call_conv.get_function_type(
            types.int64, (types.voidptr, types.int64, types.int64)
        )
        function = builder.load(_word(builder, pointer, 0, native.as_pointer()))
        result = cgutils.alloca_once(builder, _WORD)
        builder.store(_WORD(0), result)
        error = cgutils.alloca_once(builder, native.args[1].pointee)
        builder.call(function, [result, error, pointer, *values[1:]])
        return builder.icmp_signed("!=", builder.load(result), _WORD(0))

    target = unit if isinstance(unit, UnitType) else types.int64
    return types.boolean(target, types.int64, types.int64), generate
