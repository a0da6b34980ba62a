"""NumPy, OpenCV and Pillow doing our work on one thread, tuned, with their outputs allocated ahead.

Reads a case's name on each line of standard input and answers with its least time in milliseconds.
"""
import sys
import time
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import camera_peers

cv2.setNumThreads(1)
SIZE = (1920, 1080)
SHAPE = SIZE[::-1]
BAND = SIZE[0] * SIZE[1] // 8  # Masking and packing a band at a time keeps it in cache.

picture = np.empty((*SHAPE, 3), np.uint8)
channels = [np.empty(SHAPE, np.uint8) for _ in range(3)]
planes = np.empty((3, 8, 8, BAND // 8), np.uint8)
scratch = np.empty(BAND, np.uint8)


def frame(height, pixel_format, samples):
    data = np.fromfile(Path(sys.argv[1], f"{height}.{pixel_format}"), np.uint8)
    return data.reshape(height, -1, samples).squeeze()


def slice_channels():
    for channel, target in zip(channels, planes):
        for band, pixels in enumerate(channel.reshape(8, BAND)):
            for bit in range(8):
                target[bit, band] = np.packbits(np.bitwise_and(pixels, 1 << bit, out=scratch))


def slicing():
    rgb = frame(1080, "rgb24", 3)

    def run():
        cv2.split(rgb, channels)
        slice_channels()

    return run


class Dither:
    """Degamma through a 16-bit table, an optional gain per pixel, and an 8 x 8 ordered dither, in place."""

    def __init__(self):
        self.curve = np.rint(65280 * np.linspace(0, 1, 256) ** 2.2).astype(np.uint16)
        y, x = np.indices(SHAPE)
        rank = sum((((x ^ y) >> bit & 1) * 2 + (y >> bit & 1)) << (4 - 2 * bit) for bit in range(3))
        self.thresholds = (4 * rank + 2).astype(np.uint16)
        self.light = np.empty(SHAPE, np.uint16)

    def apply(self, channel, table, gains=None):
        cv2.LUT(channel, table, self.light)
        if gains is not None:
            cv2.multiply(self.light, gains, self.light, 1 / 128, cv2.CV_16U)
        cv2.add(self.light, self.thresholds, self.light)
        cv2.convertScaleAbs(self.light, channel, 1 / 256, -0.499)


def degamma_dither():
    rgb, dither = frame(1080, "rgb24", 3), Dither()
    return lambda: [dither.apply(channel, dither.curve) for channel in cv2.split(rgb, channels)]


def chain():
    """Its local gain and its gain per channel are cheap stand-ins for LABB and CAIC, both measured at 720p."""
    yuyv, dither = frame(720, "yuyv422", 2), Dither()
    small, gains = np.empty((720, 1280, 3), np.uint8), np.empty(SHAPE, np.uint8)

    def run():
        cv2.cvtColor(yuyv, cv2.COLOR_YUV2RGB_YUY2, small)
        cv2.split(cv2.resize(small, SIZE, picture, interpolation=cv2.INTER_LINEAR), channels)
        zone_means = cv2.resize(cv2.extractChannel(small, 1), (16, 9), interpolation=cv2.INTER_AREA)
        cv2.resize(192 - zone_means // 4, SIZE, gains, interpolation=cv2.INTER_LINEAR)
        for index, channel in enumerate(channels):
            counts = cv2.calcHist([small], [index], None, [256], [0, 256]).cumsum()
            peak = dither.curve[max(np.searchsorted(counts, 0.99 * counts[-1]), 32)]
            dither.apply(channel, np.minimum(dither.curve * (65280 / peak), 65280).astype(np.uint16), gains)
        slice_channels()

    return run


def resize(interpolation):
    source = frame(720, "rgb24", 3)
    return lambda: cv2.resize(source, SIZE, picture, interpolation=interpolation)


def unpack_422():
    yuyv = frame(1080, "yuyv422", 2)
    return lambda: cv2.cvtColor(yuyv, cv2.COLOR_YUV2RGB_YUY2, picture)


def diamond():
    rgb, target = frame(1080, "rgb24", 3), np.empty((1140, 912, 3), np.uint8)
    row, column = np.indices((1140, 912), np.float32)
    maps = cv2.convertMaps((column + row % 2 / 2) * 1918 / 912, row * 1079 / 1140, cv2.CV_16SC2)
    return lambda: cv2.remap(rgb, *maps, cv2.INTER_LINEAR, target)


def keystone():
    rgb = frame(1080, "rgb24", 3)
    corners = np.float32([[0, 0], [1920, 0], [1920, 1080], [0, 1080], [150, 60], [1800, 20], [1900, 1050], [40, 1000]])
    homography = cv2.getPerspectiveTransform(corners[:4], corners[4:])
    return lambda: cv2.warpPerspective(rgb, homography, SIZE, picture, cv2.INTER_LINEAR)


def floyd_steinberg():
    grey = Image.fromarray(frame(1080, "gray", 1))
    return lambda: grey.convert("1")


def pack_24(is_noise):
    """24 binary patterns, a byte per pixel, into one 24-bit frame."""
    random = np.random.default_rng(1)
    columns = np.broadcast_to(np.arange(SIZE[0]), SHAPE)
    bits = (random.integers(0, 2, SHAPE) if is_noise else columns >> (n % 11) & 1 for n in range(24))
    patterns = [(255 * each).astype(np.uint8).reshape(8, BAND) for each in bits]

    def run():
        for index, channel in enumerate(channels):
            for band, word in enumerate(channel.reshape(8, BAND)):
                np.bitwise_and(patterns[8 * index][band], 1, out=word)
                for bit in range(1, 8):
                    word |= np.bitwise_and(patterns[8 * index + bit][band], 1 << bit, out=scratch)
        cv2.merge(channels, picture)

    return run


def lee():
    """Lee's rule in single precision, with the carrier's phase computed ahead, a band at a time."""
    y, x = np.indices(SHAPE)
    z = (x - 959.5 + 1j * (y - 539.5)) / 300
    field = (z * np.exp(-abs(z) ** 2)).astype(np.complex64).reshape(40, -1)
    carrier = (2 * np.pi * ((0.19 * x + 0.117 * y) % 1)).astype(np.float32).reshape(40, -1)
    amplitude = np.empty(field.shape, np.float32)
    phase = np.empty(field.shape[1], np.float32)
    plane = np.empty((40, field.shape[1] // 8), np.uint8)

    def run():
        peak = np.abs(field, out=amplitude).max()
        for band, (values, limit) in enumerate(zip(field, amplitude)):
            np.arctan2(values.imag, values.real, out=phase)
            np.cos(np.subtract(carrier[band], phase, out=phase), out=phase)
            np.square(np.divide(limit, peak, out=limit), out=limit)
            np.sqrt(np.subtract(1, limit, out=limit), out=limit)
            plane[band] = np.packbits(phase > limit)

    return run


CASES = {
    **camera_peers.CASES,
    "slice": slicing,
    "chain": chain,
    "degamma-dither": degamma_dither,
    "bilinear": lambda: resize(cv2.INTER_LINEAR),
    "bicubic": lambda: resize(cv2.INTER_CUBIC),
    "unpack-422": unpack_422,
    "diamond": diamond,
    "keystone": keystone,
    "lee": lee,
    "floyd-steinberg": floyd_steinberg,
    "pack24": lambda: pack_24(False),
    "pack24-noise": lambda: pack_24(True),
}


@cache
def prepared(name):
    return CASES[name]()


def least_ms(run, budget_seconds=0.2):
    times = []
    while len(times) < 3 or sum(times) < budget_seconds:
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return 1000 * min(times)


for line in sys.stdin:
    print(least_ms(prepared(line.strip())), flush=True)
