"""The peers of cases/cameras.js, for peers.py. Most work in bands that stay in cache, with outputs made ahead."""
import cv2
import numpy as np

WIDTH, HEIGHT = 1920, 1080
BAND_ROWS = 60
BANDS = [slice(top, top + BAND_ROWS) for top in range(0, HEIGHT, BAND_ROWS)]


def photographed(rows):
    """Dims each row of a pattern, and adds ambient light, noise and a step."""
    random = np.random.default_rng(1)
    seen = np.arange(WIDTH)
    seen[701:1100] += 37
    return [(20 + 0.6 * row[seen] + random.integers(0, 7, (HEIGHT, WIDTH))).astype(np.uint8) for row in rows]


def gray_captures():
    gray = np.arange(WIDTH) ^ (np.arange(WIDTH) >> 1)
    bits = [255 * ((gray >> bit & 1) ^ inverse) for bit in range(10, -1, -1) for inverse in (0, 1)]
    return photographed([np.full(WIDTH, 255), np.zeros(WIDTH), *bits])


def decode_gray():
    """Columns as float32, NaN where there is too little contrast or a faint bit. It does not check the order."""
    white, black, *pairs = gray_captures()
    columns, valid = np.empty((HEIGHT, WIDTH), np.float32), np.empty((HEIGHT, WIDTH), bool)
    bit, binary, weakest, scratch, high, low = np.zeros((6, BAND_ROWS, WIDTH), np.uint8)
    code = np.empty((BAND_ROWS, WIDTH), np.uint16)

    def run():
        for band in BANDS:
            binary[:] = high[:] = low[:] = 0
            weakest[:] = 255
            for k in range(11):
                light, against = pairs[2 * k][band], pairs[2 * k + 1][band]
                np.greater(light, against, out=bit.view(bool))
                np.bitwise_xor(binary, bit, out=binary)
                byte = high if k < 3 else low
                np.add(byte, byte, out=byte)
                np.add(byte, binary, out=byte)
                cv2.min(weakest, cv2.absdiff(light, against, scratch), weakest)
            np.logical_and(cv2.subtract(white[band], black[band], scratch) >= 11, weakest >= 6, out=valid[band])
            np.bitwise_or(np.left_shift(high, 8, out=code, dtype=np.uint16), low, out=code)
            valid[band] &= code < WIDTH
            columns[band] = code
            np.copyto(columns[band], np.nan, where=~valid[band])

    return run


def decode_gray_whole():
    """The same on whole pictures, as a lab's script does it. It keeps to bytes and words, and checks no order."""
    white, black, *pairs = gray_captures()

    def run():
        valid = cv2.subtract(white, black) >= 11
        binary, code = np.zeros((HEIGHT, WIDTH), bool), np.zeros((HEIGHT, WIDTH), np.uint16)
        for light, against in zip(pairs[::2], pairs[1::2]):
            binary ^= light > against
            code <<= 1
            code |= binary
            valid &= cv2.absdiff(light, against) >= 6
        valid &= code < WIDTH
        columns = code.astype(np.float32)
        np.copyto(columns, np.nan, where=~valid)

    return run


def decode_phase():
    """Three periods in six steps each, unwrapped from the longest down."""
    periods, shifts = (2160, 186, 16), 2 * np.pi * np.arange(6) / 6
    angles = 2 * np.pi * np.arange(WIDTH)
    waves = [photographed(127.5 + 127.5 * np.cos(angles / period - shifts[:, None])) for period in periods]
    weights = np.float32([np.cos(shifts), np.sin(shifts)])
    columns, valid = np.empty((HEIGHT, WIDTH), np.float32), np.empty((HEIGHT, WIDTH), bool)
    steps = np.empty((6, BAND_ROWS, WIDTH), np.float32)

    def run():
        for band in BANDS:
            position, is_valid = None, True
            for period, captures in zip(periods, waves):
                for step, capture in zip(steps, captures):
                    step[:] = capture[band]
                x, y = (weights @ steps.reshape(6, -1)).reshape(2, BAND_ROWS, WIDTH)
                length, turns = cv2.cartToPolar(x, y)
                turns *= np.float32(0.5 / np.pi)
                is_valid = is_valid & (length > 15.3)
                if position is None:
                    position = turns * np.float32(period)
                    continue
                turns -= position * np.float32(1 / period)
                turns -= np.rint(turns)
                is_valid &= np.abs(turns) <= 0.25
                position += turns * np.float32(period)
            valid[band], columns[band] = is_valid, position
            np.copyto(columns[band], np.nan, where=~is_valid)

    return run


def aim():
    matrix = np.array([[0.9, 0.04, 60], [-0.03, 0.88, 90], [1e-5, -2e-5, 1]])
    mask, mirrors = np.zeros((2, HEIGHT, WIDTH), np.uint8)
    mask[300:800, 500:1400] = 255
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP
    return lambda: np.packbits(cv2.warpPerspective(mask, matrix, (WIDTH, HEIGHT), mirrors, flags))


CASES = {"decode-gray": decode_gray, "decode-gray-whole": decode_gray_whole, "decode-phase": decode_phase, "aim": aim}
