"""NumPy arrays to bit planes for TI DLP micromirror devices.

The work is done by a ``micromirror serve`` process. Options are those of the command, in snake case.
"""

from ._calls import Engine, calibrate, check, decode, generate, hologram, pack, read_planes, upload
from ._errors import MicromirrorError, MicromirrorWarning
from ._results import CalibrateResult, CheckReport, ConvertResult, Correspondence, Frames, PackResult, UploadReport

__all__ = [
    "CalibrateResult",
    "CheckReport",
    "ConvertResult",
    "Correspondence",
    "Engine",
    "Frames",
    "MicromirrorError",
    "MicromirrorWarning",
    "PackResult",
    "UploadReport",
    "calibrate",
    "check",
    "decode",
    "generate",
    "hologram",
    "pack",
    "read_planes",
    "upload",
]
