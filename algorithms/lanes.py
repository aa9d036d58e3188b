"""Eight float64 values that kernels compute with as one number.

A kernel written with `Lanes` reads like scalar code and always compiles to the processor's
vector instructions. The solver uses it to work on eight kriging systems side by side.
Each function has a NumPy body, which serves when the JIT is off, and a compiled twin.
"""

from __future__ import annotations

import itertools
import operator
from typing import Any, Callable

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import lower_builtin, models, register_model, type_callable

from gossan.algorithms.arrays import Floats
from gossan.algorithms.compiled import inline, kernel

WIDTH = 8
Lanes = Any  # in a kernel, a vector register; most functions here take a plain float too
Emitter = Callable[..., ir.Value]


def load(array: Floats, index: tuple[int, ...]) -> Lanes:
    """Read `array[index]`, the last axis of the array being the lanes."""
    return array[index].copy()


def store(array: Floats, index: tuple[int, ...], value: Lanes) -> None:
    """Write `array[index]`, the last axis of the array being the lanes."""
    array[index] = value


def spread(value: float) -> Lanes:
    """Put one number in every lane."""
    return np.full(WIDTH, value)


def sqrt(value: Lanes) -> Lanes:
    """Return the square root."""
    return np.sqrt(value)


def power(base: Lanes, exponent: Lanes) -> Lanes:
    """Raise `base` to `exponent`."""
    return np.power(base, exponent)


def if_less(left: Lanes, right: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """Return `then` where `left < right`, else `otherwise`."""
    return np.where(left < right, then, otherwise)


@inline
def minimum(left: Lanes, right: Lanes) -> Lanes:
    """Return the smaller."""
    return if_less(left, right, left, right)


@inline
def decay(value: Lanes) -> Lanes:
    """Return exp(-value) for value >= 0, to 1e-13. The C library's exp does not vectorise."""
    step = minimum(value, 50.0) * (-1.0 / 256.0)
    result = step * (1.0 / 5040.0) + 1.0 / 720.0
    for coefficient in (1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0):
        result = result * step + coefficient
    for _ in range(8):
        result = result * result
    return result


@kernel
def workspace(rows: int, columns: int) -> Floats:
    """Return zeros of shape (rows, columns, WIDTH), each set of lanes on one cache line."""
    size = rows * columns * WIDTH
    memory = np.zeros(size + WIDTH)
    start = (WIDTH - np.int64(memory.ctypes.data) // 8 % WIDTH) % WIDTH
    return memory[start : start + size].reshape((rows, columns, WIDTH))


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def _broadcast(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, ir.IntType(32)(0))
    zeros = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
    return builder.shuffle_vector(first, first, zeros)


def _address(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> ir.Value:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    indices = [
        context.cast(builder, index, kind, types.intp)
        for index, kind in zip(cgutils.unpack_tuple(builder, arguments[1]), index_type)
    ]
    indices.append(context.get_constant(types.intp, 0))
    first = cgutils.get_item_pointer(context, builder, array_type, array, indices)
    return builder.bitcast(first, _VECTOR.as_pointer())


type_callable(load)(lambda _: lambda array, index: _LANES)
type_callable(store)(lambda _: lambda array, index, value: types.none)


@lower_builtin(load, types.Array, types.BaseTuple)
def _load(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> Any:
    return builder.load(_address(context, builder, signature, arguments), align=8)


@lower_builtin(store, types.Array, types.BaseTuple, _LanesType)
def _store(context: Any, builder: ir.IRBuilder, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
    return context.get_dummy_value()


def _compile_as(function: Any, emit: Emitter, operands: int, of_floats: Any = None) -> None:
    """Have `function` compile to `emit`. Floats alone give a result of type `of_floats`."""

    class Typing(templates.AbstractTemplate):
        def generic(self, kinds: Any, _: Any) -> Any:
            if not all(kind in (_LANES, types.float64) for kind in kinds):
                return None
            result = _LANES if _LANES in kinds else of_floats
            return result and result(*kinds)

    def generate(_: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        if signature.return_type == _LANES:
            values = [
                each if each.type == _VECTOR else _broadcast(builder, each) for each in values
            ]
        return emit(builder, *values)

    templates.infer_global(function)(Typing)
    for kinds in itertools.product((_LanesType, types.Float), repeat=operands):
        if of_floats or _LanesType in kinds:
            lower_builtin(function, *kinds)(generate)


def _instruction(name: str) -> Emitter:
    return lambda builder, left, right: getattr(builder, name)(left, right, flags=("contract",))


def _llvm_function(name: str) -> Emitter:
    def emit(builder: ir.IRBuilder, *values: ir.Value) -> ir.Value:
        kind = values[0].type
        suffix = f"v{WIDTH}f64" if kind == _VECTOR else "f64"
        signature = ir.FunctionType(kind, [kind] * len(values))
        function = cgutils.get_or_insert_function(builder.module, signature, f"{name}.{suffix}")
        return builder.call(function, values)

    return emit


def _select_less(builder: ir.IRBuilder, left: ir.Value, right: ir.Value, *choices: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), *choices)


for _operators, _name in (
    ((operator.add, operator.iadd), "fadd"),
    ((operator.sub, operator.isub), "fsub"),
    ((operator.mul, operator.imul), "fmul"),
    ((operator.truediv,), "fdiv"),
):
    for _operator in _operators:
        _compile_as(_operator, _instruction(_name), 2)
_compile_as(spread, lambda _, value: value, 1, of_floats=_LANES)
_compile_as(sqrt, _llvm_function("llvm.sqrt"), 1, of_floats=types.float64)
_compile_as(power, _llvm_function("llvm.pow"), 2, of_floats=types.float64)
_compile_as(if_less, _select_less, 4, of_floats=types.float64)
