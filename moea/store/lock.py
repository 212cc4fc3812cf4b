"""One writer to a store at a time. The system releases the lock however its holder ends.

The lock is on a file beside the store, because on NFS and macOS one on the store itself would collide with
SQLite's own. That file is removed again, which the `filelock` package does not do.
"""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from moea.core.errors import InputError


@contextlib.contextmanager
def writing_lock(store: Path) -> Iterator[None]:
    """Raises InputError if another holds it, and OSError if it cannot be made."""
    path = _beside(store)
    if (descriptor := _take(path)) is None:
        raise in_use(store)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            path.unlink()
        os.close(descriptor)


def refuse_if_locked(store: Path) -> None:
    if _beside(store).exists():
        with contextlib.suppress(OSError), writing_lock(store):
            pass


def in_use(store: Path) -> InputError:
    return InputError(f"{store} is in use by another process; wait for that to end, or stop it")


def _beside(store: Path) -> Path:
    return Path(f"{os.path.realpath(store)}-lock")


def _take(path: Path) -> int | None:
    if sys.platform == "win32":
        try:
            return os.open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            return None
    import fcntl

    while True:
        descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            return None
        except OSError:  # a file system without locks; SQLite still keeps writers apart if it can
            return descriptor
        with contextlib.suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(descriptor), path.stat()):
                return descriptor
        os.close(descriptor)  # its last holder removed it meanwhile
