import json
import pickle
from pathlib import Path

import numpy as np
import pytest

from micromirror import Engine, MicromirrorError, MicromirrorWarning, read_planes

NOISE = np.random.default_rng(1).random((23, 37, 3))
PICTURES = [
    NOISE > 0.5,
    (NOISE * 255).astype(np.uint8),
    (NOISE * 65535).astype(np.uint16),
    (NOISE * 65535).astype(">u2"),
    (NOISE * 255).astype(np.int64),
    NOISE.astype(np.float16),
    NOISE.astype(np.float32),
    NOISE,
]


def layouts(picture):
    reversed_copy = picture[::-1, ::-1].copy()
    return [picture, np.asfortranarray(picture), reversed_copy[::-1, ::-1], np.repeat(picture, 2, axis=1)[:, ::2]]


def test_every_type_and_order_gives_the_commands_bytes(command):
    pictures = PICTURES + [picture[..., 0].copy() for picture in PICTURES]
    Path("in").mkdir()
    for index, picture in enumerate(pictures):
        np.save(f"in/{index}.npy", picture * 0.6 if picture.dtype.kind == "f" else picture)
    command("convert in --device 61x45 --caic power --caic-max-gain 2 --workers 0 --out planes")
    records = json.loads(Path("planes/manifest.json").read_text())["frames"]
    with Engine(device="61x45", caic="power", caic_max_gain=2) as engine:
        for index, record in enumerate(records):
            for picture in layouts(np.load(f"in/{index}.npy")):
                result = engine.convert(picture, index=index)
                assert result.planes.shape == (24, 45, 8) and result.planes.dtype == np.uint8
                assert result.planes.tobytes() == Path("planes", record["files"][0]).read_bytes()
                assert result.led_drive == tuple(record["ledDrive"])
    assert len(records) == 16 and result.led_drive != (1, 1, 1)
    assert np.array_equal(read_planes("planes", start=15).planes, [result.planes])


@pytest.mark.parametrize("bit_order", ["msb", "lsb"])
def test_a_mask_comes_back_bit_for_bit(bit_order):
    mask = NOISE[..., 0] > 0.5
    with Engine(device="37x23", mode="pattern", bit_order=bit_order, row_align=np.int64(4)) as engine:
        first, second = engine.convert(mask), engine.convert(~mask)
    packed = np.packbits(mask, axis=1, bitorder="big" if bit_order == "msb" else "little")
    assert np.array_equal(first.planes, [np.pad(packed, ((0, 0), (0, 3)))])
    assert np.array_equal(second.mirrors, [~mask])


def test_options_take_files_arrays_and_tuples(command):
    curve, light = np.linspace(0, 1, 17) ** 3, np.asfortranarray(0.5 + NOISE[..., 1] / 2)
    Path("curve.json").write_text(json.dumps(curve.tolist()))
    np.save("light.npy", light)
    np.save("picture.npy", NOISE)
    expected = command(
        "convert picture.npy --device 37x23 --degamma curve.json --illumination light.npy --crop 1,2,30,20 "
        "--color-matrix 0,1,0,0,0,1,1,0,0 --out -"
    )
    matrix = np.roll(np.eye(3), 1, axis=1)
    for options in (
        {"degamma": Path("curve.json"), "illumination": "light.npy", "crop": "1,2,30,20"},
        {"degamma": curve, "illumination": light, "crop": (1, 2, 30, 20)},
    ):
        with Engine(device="37x23", color_matrix=matrix, **options) as engine:
            assert engine.convert(NOISE).planes.tobytes() == expected


def test_errors_have_a_code_and_spell_options_as_python_does():
    with pytest.raises(MicromirrorError, match="`caic_max_gain` must be") as caught:
        Engine(device="dlp2000", caic_max_gain=9)
    assert pickle.loads(pickle.dumps(caught.value)).code == "INVALID_OPTION"
    with pytest.raises(MicromirrorError, match="Did you mean `caic_max_gain`"):
        Engine(device="dlp2000", caic_max_gian=2)
    with pytest.raises(MicromirrorError, match="cannot be sent"):
        Engine(device="dlp2000", labb=float("nan"))


def test_a_bad_picture_raises_and_the_next_one_works():
    bad = {
        "SIZE_MISMATCH": [np.zeros((5, 5), bool)],
        "INVALID_FRAME": [np.zeros((2, 23, 37), bool)],
        "UNSUPPORTED_FORMAT": [None, "a.png", 3, np.zeros(5), np.zeros((0, 5)), np.zeros((23, 37), complex)],
    }
    with Engine(device="37x23", mode="pattern") as engine:
        for code, pictures in bad.items():
            for picture in pictures:
                with pytest.raises(MicromirrorError) as caught:
                    engine.convert(picture)
                assert caught.value.code == code
        assert engine.convert(np.ones((23, 37), bool)).mirrors.all()
    with pytest.raises(MicromirrorError) as caught:
        engine.convert(NOISE)
    assert caught.value.code == "CLOSED"


def test_a_notice_is_a_warning_at_the_callers_line():
    with Engine(device="37x23", mode="pattern") as engine, pytest.warns(MicromirrorWarning, match="`depth`") as heard:
        engine.convert(PICTURES[1][..., 0])
    assert heard[0].filename == __file__
