"""The engine and the functions. Each sends one request, and shapes its reply."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike

from ._connection import Connection
from ._errors import MicromirrorError, MicromirrorWarning
from ._messages import camel_case, encode, is_array, respell
from ._results import CalibrateResult, CheckReport, ConvertResult, Correspondence, Frames, PackResult, UploadReport

Path = Union[str, "os.PathLike[str]"]
Input = Union[Path, ArrayLike, ConvertResult, Mapping[str, Any]]
Inputs = Union[Input, Iterable[Input]]
Result = TypeVar("Result")

#: These options are pictures. Any other array, such as a table or a matrix, goes as a list.
PICTURE_OPTIONS = ("illumination", "amplitude", "phase", "patterns")
SHARED = Connection()


def request_of(call: str, inputs: Any, options: Mapping[str, Any]) -> list[memoryview]:
    def option(name: str, value: Any) -> Any:
        if isinstance(value, CalibrateResult):
            return value.calibration
        if name == "patterns" and isinstance(value, Frames):
            return value.pattern_set or [frame.mirrors[-1] for frame in value]
        if name not in PICTURE_OPTIONS and isinstance(value, (list, tuple)):
            return [option(name, item) for item in value]
        return np.asarray(value).tolist() if is_array(value) and name not in PICTURE_OPTIONS else value

    def entry(item: Mapping[str, Any]) -> dict[str, Any]:
        return {camel_case(name): each for name, each in item.items()}

    def snapshot(item: Any) -> Any:
        # A generator may fill one array again and again.
        if isinstance(item, Mapping):
            return {name: snapshot(each) for name, each in item.items()}
        return item.copy() if isinstance(item, np.ndarray) else item

    if is_array(inputs) or isinstance(inputs, (str, bytes, Mapping)) or not isinstance(inputs, Iterable):
        inputs = [inputs]
    elif not isinstance(inputs, (list, tuple)):
        inputs = [snapshot(item) for item in inputs]
    entries = [entry(item) if isinstance(item, Mapping) else item for item in inputs]
    return encode(call, entries, {name: option(name, value) for name, value in options.items()})


def send(connection: Connection, request: list[memoryview]) -> dict[str, Any]:
    reply = connection.exchange(request)
    for notice in reply["notices"]:
        warnings.warn(respell(notice), MicromirrorWarning, stacklevel=3)
    if "error" in reply:
        raise MicromirrorError(reply["error"]["code"], respell(reply["error"]["message"]))
    result: dict[str, Any] = reply["result"]
    return result


def build(kind: type[Result], result: Mapping[str, Any]) -> Result:
    members: Any = kind
    return kind(*(result.get(camel_case(member.name)) for member in dataclasses.fields(members)))


def frames_of(result: Mapping[str, Any]) -> Frames:
    frames = Frames(build(ConvertResult, frame) for frame in result["frames"])
    frames.pattern_set, frames.hologram, frames.manifest = map(result.get, ("patternSet", "hologram", "manifest"))
    return frames


def report_of(result: Mapping[str, Any]) -> CheckReport:
    findings = [
        {name: respell(value) if isinstance(value, str) else value for name, value in finding.items()}
        for finding in result["findings"]
    ]
    return CheckReport(result["ok"], findings)


class Engine:
    """Converts pictures to planes, in a process of its own. It takes the options of ``micromirror convert``."""

    def __init__(self, **options: Any) -> None:
        self._connection = Connection()
        opening = [memoryview(bytes(part)) for part in request_of("open", [], options)]
        try:
            opened = send(self._connection, opening)
        except BaseException:
            self.close()
            raise
        self._connection.opening = opening
        self.width: int = opened["width"]
        self.height: int = opened["height"]

    def convert(self, picture: ArrayLike, *, index: int = 0) -> ConvertResult:
        """Takes (height, width) or (height, width, 3). ``index``, the frame's number, moves a temporal dither."""
        try:
            array = np.asarray(picture)
        except ValueError as error:
            raise MicromirrorError("INVALID_FRAME", f"The picture is not an array: {error}") from None
        return build(ConvertResult, send(self._connection, encode("convert", [array], {"index": index})))

    def close(self) -> None:
        """Ends the process. Results stay valid."""
        self._connection.close()

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def pack(patterns: Inputs = (), **options: Any) -> PackResult:
    """Packs arrays, frames or files into the files that a controller loads. ``out`` also writes them to a folder."""
    result = send(SHARED, request_of("pack", patterns, options))
    files = {name: content.tobytes() for name, content in result["files"].items()}
    return PackResult(result["manifest"], files, report_of(result["report"]))


def check(patterns: Inputs | PackResult = (), **options: Any) -> CheckReport:
    """Holds patterns, a packed sequence or plain figures against a device's limits. A broken limit does not raise."""
    return report_of(send(SHARED, request_of("check", patterns, options)))


def upload(packed: Path | PackResult, **options: Any) -> UploadReport:
    """Sends a packed sequence to a board or to the model, and starts it. Erasing a flash needs ``yes=True``."""
    return build(UploadReport, send(SHARED, request_of("upload", packed, options)))


def generate(kind: str, **options: Any) -> Frames:
    """Makes structured-light or test patterns, such as ``"gray-code"``. ``out`` also writes them to a folder."""
    return frames_of(send(SHARED, request_of("generate", kind, options)))


def hologram(fields: Inputs = (), **options: Any) -> Frames:
    """Makes a binary hologram of each complex field, NPY file or mode, such as ``"lg:0,1"``."""
    return frames_of(send(SHARED, request_of("hologram", fields, options)))


def decode(captures: Inputs, patterns: Inputs | None = None, **options: Any) -> Correspondence:
    """Decodes a camera's pictures of ``patterns``: what ``generate`` made, its folder, or another tool's images."""
    return build(Correspondence, send(SHARED, request_of("decode", captures, {**options, "patterns": patterns})))


def calibrate(decoded: Path | Correspondence, **options: Any) -> CalibrateResult:
    """Fits a camera's view of the array to what ``decode`` returned or wrote."""
    return build(CalibrateResult, send(SHARED, request_of("calibrate", decoded, options)))


def read_planes(folder: Path, *, start: int = 0, count: int | None = None) -> Frames:
    """Reads a folder of planes in any of its file formats: all its frames, or ``count`` of them from ``start``."""
    return frames_of(send(SHARED, request_of("readPlanes", folder, {"start": start, "count": count})))
