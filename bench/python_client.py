"""Times the Python package beside starting the command, and beside a bare pipe. Prints the least times as JSON."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import numpy as np

import micromirror

ROUNDS = 5
REPEATS = 4
#: Takes the stated number of bytes into a buffer that it keeps, and answers with one.
SINK = """
import sys
buffer = bytearray(int(sys.argv[1]))
while sys.stdin.buffer.readinto(buffer):
    print(flush=True)
"""


def least_ms(cases: dict[str, Callable[[], object]]) -> dict[str, float]:
    least = dict.fromkeys(cases, float("inf"))
    for _ in range(ROUNDS):
        for name, run in cases.items():
            for _ in range(1 if name == "command" else REPEATS):
                start = time.perf_counter()
                run()
                least[name] = min(least[name], 1000 * (time.perf_counter() - start))
    return least


def main(folder: Path) -> None:
    y, x = np.ogrid[:1080, :1920]
    masks = np.array([(x - 400 - 40 * i) ** 2 + (y - 540) ** 2 < (100 + 15 * i) ** 2 for i in range(24)])
    levels = masks * np.uint8(255)
    convert = ["node", os.environ["MICROMIRROR_COMMAND"], "convert", str(folder / "mask.npy")]

    def by_command() -> bytes:
        np.save(folder / "mask.npy", masks[0])
        return subprocess.check_output([*convert, "--device", "dlp6500", "--mode", "pattern", "--out", "-"])

    sink_command = [sys.executable, "-c", SINK, str(masks.nbytes)]
    sink = subprocess.Popen(sink_command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def through_pipe() -> None:
        assert sink.stdin and sink.stdout
        sink.stdin.write(levels.data)
        sink.stdin.flush()
        sink.stdout.readline()

    with sink, micromirror.Engine(device="dlp6500", mode="pattern") as engine:
        assert engine.convert(masks[0]).planes.tobytes() == by_command()
        cases: dict[str, Callable[[], object]] = {
            "command": by_command,
            "convert": lambda: engine.convert(masks[0]),
            "pipe": through_pipe,
            "packBool": lambda: micromirror.pack(masks, device="dlp6500", exposure_us=500),
            "packUint8": lambda: micromirror.pack(levels, device="dlp6500", exposure_us=500),
        }
        print(json.dumps(least_ms(cases)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
