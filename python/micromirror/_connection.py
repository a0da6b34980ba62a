"""Starts ``micromirror serve``, and exchanges one request at a time with it."""

from __future__ import annotations

import contextlib
import io
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from typing import IO, Any, cast

import numpy as np

from ._errors import MicromirrorError
from ._messages import FIRST_WORDS, decode

SETTING = "MICROMIRROR_COMMAND"
INSTALL = (
    'Install Node.js 20.9 or later and run "npm install && npm install --global ." in a clone of micromirror, '
    f"or set {SETTING} to the path of the command or of its dist/cli.js."
)
PIPE_BYTES = 2**20
LINUX_SET_PIPE_SIZE = 1031


def find_command() -> list[str]:
    name = os.path.expanduser(os.environ.get(SETTING) or "micromirror")
    is_script = name.endswith(".js") and os.path.isfile(name)
    wanted = "node" if is_script else name
    program = shutil.which(wanted)
    if program is None:
        raise MicromirrorError("MISSING_DEPENDENCY", f"The command {wanted} was not found. {INSTALL}")
    return [program, name] if is_script else [program]


def stop(process: subprocess.Popen[bytes], files: list[IO[bytes]], owner_pid: int) -> None:
    """Closes our ends of the pipes. A fork leaves the process itself to its owner."""
    for file in files:
        file.close()
    if os.getpid() != owner_pid:
        process.returncode = 0
        return
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(1)
    process.kill()
    process.wait()


class Server:
    """One process, which ends when this object does."""

    def __init__(self) -> None:
        command = [*find_command(), "serve", "--parent", str(os.getpid())]
        self._log = tempfile.TemporaryFile()
        try:
            # In a group of its own, it does not get the Ctrl-C that is meant for Python.
            self.process = subprocess.Popen(
                command,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._log.close()
            raise MicromirrorError("MISSING_DEPENDENCY", f"{command[0]} cannot be run: {error}. {INSTALL}") from None
        self._requests = cast(io.FileIO, self.process.stdin)
        self._replies = cast(io.FileIO, self.process.stdout)
        self.stop = weakref.finalize(self, stop, self.process, [self._requests, self._replies, self._log], os.getpid())
        self._has_answered = False
        if sys.platform == "linux":
            import fcntl

            for pipe in (self._requests, self._replies):
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, LINUX_SET_PIPE_SIZE, PIPE_BYTES)

    def exchange(self, request: list[memoryview]) -> dict[str, Any]:
        try:
            for part in request:
                while part:
                    part = part[self._requests.write(part):]
            line = self._replies.readline(128)
        except OSError:
            line = b""
        if not line.startswith(FIRST_WORDS):
            raise self._failure(line)
        header, data = (self._read(int(size)) for size in line.split()[2:])
        self._has_answered = True
        return decode(header.tobytes(), data)

    def _read(self, size: int) -> np.typing.NDArray[np.uint8]:
        data = np.empty(size, np.uint8)
        rest = data.data
        while rest:
            count = self._replies.readinto(rest)
            if not count:
                raise self._failure(b"")
            rest = rest[count:]
        return data

    def _failure(self, line: bytes) -> MicromirrorError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(0 if line else 1)
        self._log.seek(0)
        said = self._log.read()[-2000:].decode(errors="replace").strip()
        what = f"answered {line!r}" if line else f"ended with status {self.process.returncode}"
        cure = "The next call starts another." if self._has_answered else f"It may be too old. {INSTALL}"
        return MicromirrorError("WORKER_FAILED", f"The micromirror process {what}. {cure}\n{said}".strip())


class Connection:
    """Keeps a server in step: one that was left in mid-request, or belongs to the parent of a fork, is replaced."""

    def __init__(self) -> None:
        #: A request that each new server gets first.
        self.opening: list[memoryview] | None = None
        self.server: Server | None = None
        self._lock = threading.Lock()
        self._is_in_step = False
        self._is_closed = False
        CONNECTIONS.add(self)

    def exchange(self, request: list[memoryview]) -> dict[str, Any]:
        with self._lock:
            if self._is_closed:
                raise MicromirrorError("CLOSED", "This engine is closed. Make a new one.")
            # Cleared first, so that an interrupt at any later point leaves it cleared.
            was_in_step, self._is_in_step = self._is_in_step, False
            try:
                if self.server is None or not was_in_step:
                    self._drop_server()
                    self.server = Server()
                    if self.opening and "error" in (opened := self.server.exchange(self.opening)):
                        return opened
                reply = self.server.exchange(request)
                self._is_in_step = True
                return reply
            finally:
                if not self._is_in_step:
                    self._drop_server()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._drop_server()

    def leave_to_parent(self) -> None:
        self._lock = threading.Lock()
        self._drop_server()

    def _drop_server(self) -> None:
        server, self.server = self.server, None
        if server:
            server.stop()


CONNECTIONS: weakref.WeakSet[Connection] = weakref.WeakSet()


def after_fork() -> None:
    for connection in CONNECTIONS:
        connection.leave_to_parent()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=after_fork)
