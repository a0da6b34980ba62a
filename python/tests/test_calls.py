import json
from pathlib import Path

import numpy as np
import pytest

import micromirror as mm

SMALL = {"device": "64x48"}


def files_in(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.name != "manifest.json"}


def stripes(count):
    columns = np.arange(1920)
    return np.array([np.broadcast_to(columns // (7 + i) % 2 == 0, (1080, 1920)) for i in range(count)])


def test_pack_gives_the_commands_files_for_every_kind_of_input(command):
    masks = stripes(3)
    np.save("masks.npy", masks)
    command("pack masks.npy --device dlp6500 --exposure-us 500 --out board")
    with mm.Engine(device="dlp6500", mode="pattern") as engine:
        frames = [engine.convert(mask) for mask in masks]

    def refilled(buffer):
        for mask in masks:
            buffer[:] = mask
            yield buffer

    forms = [masks, list(masks), np.asfortranarray(masks * np.uint8(255)), frames, refilled(~masks[0]), "masks.npy"]
    for patterns in forms:
        assert mm.pack(patterns, device="dlp6500", exposure_us=500).files == files_in("board")
    packed = mm.pack(frames, exposure_us=500, out="own")
    assert files_in("own") == files_in("board")
    assert json.loads(Path("own/manifest.json").read_text()) == packed.manifest
    with pytest.raises(mm.MicromirrorError, match="`force`"):
        mm.pack(frames, exposure_us=500, out="own")


def test_check_and_upload_take_what_pack_returned():
    mask = stripes(1)[0]
    packed = mm.pack([mask, {"picture": ~mask, "exposure_us": 900, "leds": "red"}], device="dlp6500", exposure_us=500)
    assert [pattern["exposureUs"] for pattern in packed.manifest["patterns"]] == [500, 900]
    assert mm.check(packed).ok
    report = mm.upload(packed, to="model")
    assert (report.patterns, report.violations) == (2, [])
    assert mm.upload(packed, dry_run=True).transfers[0].startswith("W ")
    packed.manifest["files"][0] = "../outside"
    with pytest.raises(mm.MicromirrorError, match="outside"):
        mm.check(packed)


def test_a_broken_limit_fails_a_check_and_stops_a_pack():
    options = {"device": "dlp6500", "exposure_us": 10}
    for report in (mm.check(count=1, **options), mm.check(stripes(1), **options)):
        assert not report
        assert [each["code"] for each in report.findings if each["status"] == "broken"] == ["min-exposure"]
    with pytest.raises(mm.MicromirrorError, match="`ignore_limits`") as caught:
        mm.pack(stripes(1), **options)
    assert caught.value.code == "LIMIT_EXCEEDED"
    with pytest.warns(mm.MicromirrorWarning, match="exposure"):
        mm.pack(stripes(1), ignore_limits=True, **options)
    assert mm.check(device="dlp4710", size=(1920, 1080), fps=60).ok


def test_a_scan_calibrates_a_camera_and_aims_light():
    patterns = mm.generate("gray-code", out="gray", **SMALL)
    assert np.array_equal(mm.read_planes("gray").planes, patterns.planes)
    # The camera sees each mirror as 2 x 2 pixels, upside down.
    captures = np.array([np.kron(frame.mirrors[0, ::-1], np.full((2, 2), 200, np.uint8)) + 20 for frame in patterns])
    np.save("captures.npy", captures)
    rows, columns = np.indices((96, 128)) // 2
    images = [frame.mirrors[0] for frame in patterns]
    for given, shown in ((captures, patterns), (list(captures), "gray"), ("captures.npy", images)):
        decoded = mm.decode(given, shown, out="decoded", force=True)
        assert np.array_equal(decoded.columns, columns) and np.array_equal(decoded.rows, 47 - rows)
        assert decoded.valid.all()
    assert np.array_equal(np.load("decoded/rows.npy"), decoded.rows)
    with pytest.raises(mm.MicromirrorError, match=str(len(captures) - 1)):
        mm.decode(captures[1:], patterns)

    fitted = mm.calibrate(decoded, out="cal.json")
    assert mm.calibrate("decoded").calibration == fitted.calibration == json.loads(Path("cal.json").read_text())
    target = np.zeros((96, 128), bool)
    target[10:12, 40:42] = True
    for calibration in (fitted, "cal.json"):
        with mm.Engine(calibration=calibration, mode="pattern") as engine:
            assert np.argwhere(engine.convert(target).mirrors[0]).tolist() == [[42, 20]]


def test_holograms_are_the_commands(command):
    y, x = np.indices((48, 64))
    field = np.exp(1j * np.arctan2(y - 23.5, x - 31.5))
    phase = (x * 4).astype(np.uint8)
    np.save("field.npy", field)
    np.save("phase.npy", phase)
    command("hologram field.npy lg:0,1 --device 64x48 --out theirs")
    command("hologram --phase phase.npy --device 64x48 --out polar")
    frames = mm.hologram([np.asfortranarray(field), "lg:0,1"], out="ours", **SMALL)
    assert files_in("ours") == files_in("theirs")
    assert np.array_equal(frames.planes, mm.read_planes("theirs").planes)
    assert frames.hologram["method"] == "lee"
    assert np.array_equal(mm.hologram(phase=phase, **SMALL).planes, mm.read_planes("polar").planes)
    with pytest.raises(mm.MicromirrorError) as caught:
        mm.hologram(field[1:], **SMALL)
    assert caught.value.code == "SIZE_MISMATCH"


def test_the_guides_examples_run():
    guide = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    blocks = [part.split("```")[0] for part in guide.split("```python\n")[1:]]
    names = {}
    for block in blocks:
        if "ALP4" not in block:
            exec(block, names)
    assert names["result"].planes.shape == (24, 360, 80)
