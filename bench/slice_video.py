"""The fastest way that we found to slice a 1080p video without micromirror.

FFmpeg makes planar RGB, OpenCV applies degamma through a table, and NumPy packs the 24 planes. It does not dither.
Usage: slice_video.py CLIP.y4m > planes.bin
"""
import io
import subprocess
import sys

import cv2
import numpy as np

WIDTH, HEIGHT = 1920, 1080
GAMMA = 2.2


def fill(source: io.RawIOBase, target: memoryview) -> bool:
    """Reads one frame. Returns False at the end of the stream."""
    while len(target) > 0:
        count = source.readinto(target)
        if not count:
            return False
        target = target[count:]
    return True


def main(clip: str) -> None:
    cv2.setNumThreads(1)
    command = ["ffmpeg", "-v", "error", "-i", clip, "-pix_fmt", "gbrp", "-f", "rawvideo", "-"]
    table = np.round(255 * np.linspace(0, 1, 256) ** GAMMA).astype(np.uint8)
    channels = np.empty((3, HEIGHT, WIDTH), np.uint8)
    rows = channels.reshape(-1, WIDTH)
    one_bit = np.empty((HEIGHT, WIDTH), np.uint8)
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as ffmpeg:
        while fill(ffmpeg.stdout, memoryview(rows).cast("B")):
            cv2.LUT(rows, table, dst=rows)
            for channel in channels:
                for bit in range(8):
                    np.bitwise_and(channel, 1 << bit, out=one_bit)
                    sys.stdout.buffer.write(np.packbits(one_bit, axis=1))


if __name__ == "__main__":
    main(sys.argv[1])
