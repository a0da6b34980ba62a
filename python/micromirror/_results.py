"""What the calls return. A dict holds JSON as the command stores it, with its keys in camel case."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray


@dataclass(eq=False)
class ConvertResult:
    """One frame's bit planes, and the LED drive to show them with."""

    #: (planes, height, row_bytes): by subframe, then channel, then from bit 0 up.
    planes: NDArray[np.uint8] = field(repr=False)
    #: The subframe, channel and bit of each plane.
    plane_ids: list[dict[str, Any]] = field(repr=False)
    #: Red, green and blue, relative to nominal.
    led_drive: tuple[float, float, float]
    device: str
    width: int
    height: int
    bit_order: Literal["msb", "lsb"]
    index: int
    name: str | None
    field: Literal["top", "bottom"] | None
    eye: Literal["left", "right"] | None
    #: With ``illumination``: the share of the mirrors that get less light than is wanted of them.
    clipped_share: float | None

    def __post_init__(self) -> None:
        red, green, blue = map(float, self.led_drive)
        self.led_drive = (red, green, blue)

    @property
    def mirrors(self) -> NDArray[np.bool_]:
        """The planes unpacked, as (planes, height, width). True is a mirror that is on."""
        order: Literal["big", "little"] = "big" if self.bit_order == "msb" else "little"
        return np.unpackbits(self.planes, axis=-1, count=self.width, bitorder=order).view(np.bool_)


class Frames(list[ConvertResult]):
    """A list of frames, with what is known of them as a whole."""

    #: Of generated patterns: their description, which ``decode`` needs.
    pattern_set: dict[str, Any] | None = None
    #: Of holograms: the method and the carrier.
    hologram: dict[str, Any] | None = None
    #: Of frames that are in a folder: its manifest.
    manifest: dict[str, Any] | None = None

    @property
    def planes(self) -> NDArray[np.uint8]:
        """A copy of every frame's planes, as (frames, planes, height, row_bytes)."""
        return np.array([frame.planes for frame in self], np.uint8)


@dataclass
class CheckReport:
    """A finding for each limit. ``ok`` is false, and so is the report, if one is broken."""

    ok: bool
    findings: list[dict[str, Any]]

    def __bool__(self) -> bool:
        return self.ok


@dataclass
class PackResult:
    """The files that a controller loads, by name. ``upload`` and ``check`` take it."""

    manifest: dict[str, Any] = field(repr=False)
    files: dict[str, bytes] = field(repr=False)
    report: CheckReport


@dataclass
class UploadReport:
    """What was sent, and where."""

    device: str
    to: str
    patterns: int
    source: str
    bytes: int
    verified: str
    #: The rules that the model saw broken.
    violations: list[dict[str, Any]]
    #: Of a dry run: a line for each transfer.
    transfers: list[str] | None = field(repr=False)


@dataclass(eq=False)
class Correspondence:
    """The projector column and row that each camera pixel sees: NaN where not valid, None if not measured."""

    columns: NDArray[np.float32] | None = field(repr=False)
    rows: NDArray[np.float32] | None = field(repr=False)
    valid: NDArray[np.bool_] = field(repr=False)
    valid_count: int
    projector: dict[str, int]
    pattern_set: dict[str, Any]


@dataclass(eq=False)
class CalibrateResult:
    """A fitted camera. Give it, or its ``calibration``, as the ``calibration`` option."""

    calibration: dict[str, Any]
    #: The residual over the camera's picture, as (height, width, 3).
    picture: NDArray[np.uint8] = field(repr=False)
