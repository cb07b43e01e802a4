"""Named tuples that compiled code passes around as one pointer.

numba copies a tuple into every call, with seven or more words for each array in it. For a whole day and plan, that
takes longer than most of the helpers that are called, and makes LLVM work through all those copies too.
"""

from typing import Any, TypeVar

from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Bundle = TypeVar("Bundle", bound=type[tuple[Any, ...]])


def by_pointer(bundle: Bundle) -> Bundle:
    """For a NamedTuple that Python makes, and of which kernels only read fields, by name."""
    as_tuple = typeof_impl.dispatch(tuple)
    typeof_impl.register(bundle, lambda value, context: _Pointer(as_tuple(value, context)))
    return bundle


class _Pointer(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Pointer({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[object, ...]]:
        return self.target.instance_class.__name__, (self.target,)


@register_model(_Pointer)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, pointer: _Pointer) -> None:
        super().__init__(manager, pointer, manager.lookup(pointer.target).get_value_type().as_pointer())


@unbox(_Pointer)
def _unbox(pointer: _Pointer, value: Any, call: Any) -> Any:
    """The tuple stays on the stack of the kernel's wrapper, for as long as the call lasts."""
    native = call.unbox(pointer.target, value)
    return NativeValue(cgutils.alloca_once_value(call.builder, native.value), native.is_error, native.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Pointer

    def generic_resolve(self, pointer: _Pointer, name: str) -> Any:  # type: ignore[override]
        return dict(zip(pointer.target.fields, pointer.target.types, strict=True)).get(name)


@lower_getattr_generic(_Pointer)
def _read_field(_context: Any, builder: Any, pointer: _Pointer, address: Any, name: str) -> Any:
    return _load(builder, cgutils.gep_inbounds(builder, address, 0, pointer.target.fields.index(name)))


def _load(builder: Any, address: Any) -> Any:
    """Word by word, each marked as never changing, so that LLVM reads only those in use, and only once."""
    kind = address.type.pointee
    if hasattr(kind, "elements"):
        value = kind(None)
        for index in range(len(kind.elements)):
            value = builder.insert_value(value, _load(builder, cgutils.gep_inbounds(builder, address, 0, index)), index)
        return value
    word = builder.load(address)
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word
