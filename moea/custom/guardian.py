"""A script that runs a program once for each line of its input, and kills them all when that input ends.

It is started for every generation, so it imports nothing of the engine.
"""

import contextlib
import ctypes
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from typing import IO

import psutil

_MOST_OUTPUT = 10**8
_KEPT = 10**6, 8000
"""Bytes at the end of standard output, and of the error output."""
_SET_CHILD_SUBREAPER = 36

_running: set["subprocess.Popen[bytes]"] = set()
_starting, _printing = threading.Lock(), threading.Lock()


def main() -> None:
    if sys.platform == "linux":  # so that a process that detaches itself becomes our child, and is found
        ctypes.CDLL(None).prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        settings = json.loads(sys.stdin.readline())
        for line in sys.stdin:
            threading.Thread(target=_answer, args=(line.strip(), *settings), daemon=True).start()
    finally:
        _starting.acquire()
        _printing.acquire(timeout=0.2)  # what is killed now has not failed
        for process in list(_running):
            _kill(process)
        for _ in range(20):
            if not _kill_descendants(os.getpid()):
                break
            time.sleep(0.005)
        os._exit(0)


def _answer(question: str, command: list[str], folder: str, timeout: float) -> None:
    try:
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as out,
            tempfile.TemporaryFile() as err,
        ):
            given.write(f"{question}\n".encode())
            given.seek(0)
            with _starting:
                process = subprocess.Popen(
                    command, stdin=given, stdout=out, stderr=err, cwd=folder, start_new_session=True
                )
                _running.add(process)
            answer = [_watch(process, timeout, out, err), *map(_tail, (out, err), _KEPT)]
    except (OSError, ValueError) as error:
        answer = [f"it could not be started: {error}", "", ""]
    with _printing, contextlib.suppress(OSError):
        print(json.dumps([question, *answer]), flush=True)


def _watch(process: "subprocess.Popen[bytes]", timeout: float, *files: IO[bytes]) -> str:
    """Why it failed, if it did. Nothing that it has started outlives it."""
    waiter = threading.Thread(target=process.wait, daemon=True)
    waiter.start()
    deadline, failure = time.monotonic() + timeout, ""
    while waiter.is_alive() and not failure:
        if time.monotonic() >= deadline:
            failure = f"it took longer than {timeout:g} s"
        elif any(os.fstat(file.fileno()).st_size > _MOST_OUTPUT for file in files):
            failure = f"it printed more than {_MOST_OUTPUT // 10**6} MB"
        else:
            waiter.join(min(deadline - time.monotonic(), 0.1))
    _kill(process)
    waiter.join()
    _running.discard(process)
    code = process.returncode
    how = f"it was killed by signal {-code}" if code < 0 else f"it ended with exit code {code}"
    return failure or how * bool(code)


def _kill(process: "subprocess.Popen[bytes]") -> None:
    if process.returncode is None:
        _kill_descendants(process.pid)
    with contextlib.suppress(OSError):
        process.kill() if sys.platform == "win32" else os.killpg(process.pid, signal.SIGKILL)


def _kill_descendants(pid: int) -> bool:
    """Returns whether any was alive."""
    alive = False
    with contextlib.suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                alive |= child.status() != psutil.STATUS_ZOMBIE
                child.kill()
    return alive


def _tail(file: IO[bytes], size: int) -> str:
    file.seek(max(file.seek(0, os.SEEK_END) - size, 0))
    return file.read().decode(errors="replace")


if __name__ == "__main__":
    main()
