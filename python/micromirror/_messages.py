"""Python values to and from the messages of ``micromirror serve``."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import MicromirrorError

FIRST_WORDS = b"micromirror 1 "
ARRAY_ALIGN = 8


def camel_case(name: str) -> str:
    return re.sub(r"_([a-z])", lambda match: match[1].upper(), name)


def snake_case(name: str) -> str:
    return re.sub(r"[A-Z]", lambda match: "_" + match[0].lower(), name)


def respell(text: str) -> str:
    """Spells the option names, which the library puts in backticks, as Python does."""
    return re.sub(r"`[a-z][A-Za-z]*`", lambda match: snake_case(match[0]), text)


def encode(call: str, inputs: list[Any], options: Mapping[str, Any]) -> list[memoryview]:
    """The parts of a request. A contiguous array is not copied."""
    parts: list[memoryview] = []
    data_bytes = 0

    def describe(array: NDArray[Any]) -> dict[str, Any]:
        nonlocal data_bytes
        if array.dtype.kind not in "buifc":
            raise MicromirrorError("UNSUPPORTED_FORMAT", f"An array of {array.dtype} cannot be read. Give numbers.")
        is_fortran = array.flags.f_contiguous and not array.flags.c_contiguous
        stored = np.ascontiguousarray(array.T if is_fortran else array, array.dtype.newbyteorder("<"))
        offset = data_bytes + -data_bytes % ARRAY_ALIGN
        parts.extend([memoryview(bytes(offset - data_bytes)), stored.reshape(-1).view(np.uint8).data])
        data_bytes = offset + stored.nbytes
        return {"dtype": array.dtype.name, "shape": array.shape, "offset": offset, "order": "F" if is_fortran else "C"}

    def to_json(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, bytes):
            return describe(np.frombuffer(value, np.uint8))
        if dataclasses.is_dataclass(value):
            return {camel_case(name): member for name, member in vars(value).items()}
        if is_array(value):
            return describe(np.asarray(value))
        if isinstance(value, Iterable):
            return dict(value) if isinstance(value, Mapping) else list(value)
        raise TypeError(f"it holds a {type(value).__name__}")

    request = {"call": call, "inputs": inputs, "options": {camel_case(name): each for name, each in options.items()}}
    with contextlib.suppress(FileNotFoundError):
        request["cwd"] = os.getcwd()
    try:
        header = json.dumps(request, default=to_json, allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise MicromirrorError("INVALID_OPTION", f"The request cannot be sent: {error}.") from None
    return [memoryview(FIRST_WORDS + b"%d %d\n" % (len(header), data_bytes) + header), *parts]


def is_array(value: Any) -> bool:
    """Whether NumPy takes this as an array without guessing, as it does a Pillow image or a tensor."""
    return hasattr(value, "__array__") or hasattr(value, "__array_interface__")


def decode(header: bytes, data: NDArray[np.uint8]) -> dict[str, Any]:
    """A reply, whose arrays are views of ``data``."""

    def with_array(value: dict[str, Any]) -> Any:
        if value.keys() != {"dtype", "shape", "offset"}:
            return value
        return np.ndarray(value["shape"], np.dtype(value["dtype"]).newbyteorder("<"), data.data, value["offset"])

    reply: dict[str, Any] = json.loads(header, object_hook=with_array)
    return reply
