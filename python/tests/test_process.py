import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from micromirror import Engine, MicromirrorError

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")
OPTIONS = {"device": "64x48", "mode": "pattern"}
MASKS = np.random.default_rng(2).random((40, 48, 64)) > 0.5


def server_pid(engine):
    return engine._connection.server.process.pid


def is_exact(engine, mask=MASKS[0]):
    return np.array_equal(engine.convert(mask).mirrors[0], mask)


def ends_soon(pid):
    for _ in range(200):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
        if state[:1] in ("", "Z"):
            return True
        time.sleep(0.05)
    return False


def test_a_missing_command_says_how_to_install_it(monkeypatch):
    monkeypatch.delenv("MICROMIRROR_COMMAND")
    monkeypatch.setenv("PATH", os.getcwd())
    with pytest.raises(MicromirrorError, match="npm install.*MICROMIRROR_COMMAND") as caught:
        Engine(**OPTIONS)
    assert caught.value.code == "MISSING_DEPENDENCY"


@posix
def test_the_command_is_found_on_path_and_ends_with_its_engine(monkeypatch):
    with open("micromirror", "w") as script:
        script.write(f'#!/bin/sh\nnode "{os.environ["MICROMIRROR_COMMAND"]}" "$@"\n')
    os.chmod("micromirror", 0o755)
    monkeypatch.delenv("MICROMIRROR_COMMAND")
    monkeypatch.setenv("PATH", os.getcwd(), prepend=os.pathsep)
    engine = Engine(**OPTIONS)
    assert is_exact(engine)
    pid = server_pid(engine)
    del engine
    assert ends_soon(pid)


def test_threads_get_their_own_replies():
    with Engine(**OPTIONS) as engine, ThreadPoolExecutor(8) as pool:
        assert all(pool.map(lambda mask: is_exact(engine, mask), MASKS))


@posix
def test_a_dead_process_raises_and_is_replaced():
    with Engine(**OPTIONS) as engine:
        os.kill(server_pid(engine), signal.SIGKILL)
        with pytest.raises(MicromirrorError, match="ended") as caught:
            engine.convert(MASKS[1])
        assert caught.value.code == "WORKER_FAILED"
        assert is_exact(engine)


@posix
@pytest.mark.parametrize("picture", [MASKS[1], np.zeros((2000, 2000))], ids=["waiting", "sending"])
def test_ctrl_c_in_mid_request_leaves_the_engine_usable(picture):
    with Engine(**OPTIONS) as engine:
        pid = server_pid(engine)
        os.kill(pid, signal.SIGSTOP)
        # A background job starts with the signal ignored.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
            engine.convert(picture)
        assert is_exact(engine) and ends_soon(pid)


@posix
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_gets_a_process_of_its_own():
    with Engine(**OPTIONS) as engine:
        pid = server_pid(engine)
        child = os.fork()
        if child == 0:
            try:
                os._exit(0 if is_exact(engine, MASKS[1]) and server_pid(engine) != pid else 1)
            finally:
                os._exit(1)
        assert os.waitpid(child, 0)[1] == 0
        assert is_exact(engine) and server_pid(engine) == pid


# The fork is made behind Python's back, so it keeps the server's pipes open. It ends when its own input does.
PARENT = """
import ctypes, os, micromirror
engine = micromirror.Engine(device="64x48")
if ctypes.PyDLL(None).fork():
    print(engine._connection.server.process.pid, flush=True)
os.read(0, 1)
os._exit(0)
"""


@posix
def test_no_process_outlives_a_killed_parent_that_has_forked():
    with subprocess.Popen([sys.executable, "-c", PARENT], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        parent.kill()
        assert ends_soon(pid)
