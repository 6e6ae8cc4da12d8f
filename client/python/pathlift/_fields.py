"""An argument has the name of its field in the API, and the field's type says how it is read."""

import operator
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from google.protobuf.descriptor import FieldDescriptor
from google.protobuf.message import Message

from pathlift._cells import option_text
from pathlift._errors import InvalidArgument

M = TypeVar("M", bound=Message)


def whole(value: Any, name: str, least: int = 0, bits: int = 64) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InvalidArgument(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number < 1 << bits:
        raise InvalidArgument(f"{name} must be from {least} to {(1 << bits) - 1}, not {number}")
    return number


def one_or_several(given: Any) -> list[Any]:
    single = isinstance(given, str | bytes) or not isinstance(given, Iterable)
    return [given] if single else list(given)


def refuse_unknown(arguments: Iterable[str], known: Iterable[str], taker: str) -> None:
    if unknown := set(arguments) - set(known):
        raise TypeError(f"there is no option {min(unknown)!r}; {taker} takes {', '.join(known)}")


def _value_for(field: Any, value: Any) -> Any:
    if field.type == FieldDescriptor.TYPE_BOOL:
        if isinstance(value, str):  # "no" is true.
            raise InvalidArgument(f"{field.name} is True or False, not {value!r}")
        return bool(value)
    if field.type != FieldDescriptor.TYPE_STRING:
        return whole(value, field.name, bits=64 if field.type == field.TYPE_UINT64 else 32)
    if isinstance(value, bool) or callable(value):
        raise InvalidArgument(f"{field.name} cannot be {value!r}")
    return option_text(value)


def fill(message: M, arguments: Mapping[str, Any]) -> M:
    """Sets each field that has an argument other than None, but for those that are messages."""
    for field in message.DESCRIPTOR.fields:
        if (value := arguments.get(field.name)) is None or field.message_type:
            continue
        if field.is_repeated:
            getattr(message, field.name).extend(_value_for(field, v) for v in one_or_several(value))
        else:
            setattr(message, field.name, _value_for(field, value))
    return message
