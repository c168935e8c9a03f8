"""Replaces a file either completely or not at all."""

import errno
import os
import re
import stat
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from core.basics.message import Message
from core.formats.paths import resolved

if sys.platform != "win32":
    import fcntl

_DISK_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
# On Windows a virus scanner or an indexer may hold a file for seconds.
_PAUSES = (0.02, 0.03, 0.05, 0.1, *[0.2] * 14)
# A save that has not touched its temporary file for this long is no longer running.
_ABANDONED_SECONDS = 60
# Windows and FAT drives refuse these characters. Windows may refuse paths and folders this long.
_FORBIDDEN_CHARACTER = re.compile(r'[<>:"|?*\\\x00-\x1f]')
_MAX_PATH, _MAX_FOLDER = 260, 237
# Windows reports a server or a share that does not answer as ENOENT, with these codes.
_NO_NETWORK = (53, 67)


class WriteError(Exception):
    """Reports that a file could not be written. Its text is a message for the user."""

    def __init__(self, path: Path, cause: str) -> None:
        name = path.name or str(path)
        super().__init__(Message('"{name}" was not saved: {cause}', name=name, cause=cause))


def write_atomically(path: Path | str, data: bytes) -> None:
    """Write `data` beside `path`, and move it into place once it is on the disk."""
    path = Path(path)
    try:
        if path.is_dir():
            raise WriteError(path, Message("a folder has that name. Choose another name."))
        if path.exists() and not path.is_file():
            # A device or a pipe must not be replaced by a file.
            path.write_bytes(data)
        else:
            _write_beside(resolved(path), data)
    except OSError as error:
        raise WriteError(path, _cause(path, error)) from error


def _write_beside(target: Path, data: bytes) -> None:
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise WriteError(target, Message("the file is read-only. Choose another name."))
    temporary = target.with_name(f".evenline-{os.urandom(4).hex()}.tmp")
    with ExitStack() as afterwards:
        with temporary.open("xb") as file:
            afterwards.callback(_remove, temporary)
            # This comes first, since the leftovers may be what fills the disk.
            _clear_leftovers(temporary)
            if sys.platform != "win32":
                # The second descriptor keeps the lock until the file has been moved.
                afterwards.callback(os.close, os.dup(file.fileno()))
                with suppress(OSError):
                    fcntl.flock(file, fcntl.LOCK_EX)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            # Some network drives and memory sticks have no modes.
            with suppress(OSError):
                temporary.chmod(mode)
        _move(temporary, target)


def _clear_leftovers(own: Path) -> None:
    """Remove the temporary files that killed saves have left beside the new one, `own`.

    Windows refuses to remove a file that is being written, and its age covers the time from
    then to the move. Elsewhere a save locks its file before it writes the first byte.
    """
    with suppress(OSError):
        # Ages are measured by the drive's clock, which may differ from this computer's.
        now = own.stat().st_mtime
        for path in own.parent.glob(f".evenline-{'[0-9a-f]' * 8}.tmp"):
            with suppress(OSError):
                found = path.stat()
                is_left = now - found.st_mtime > _ABANDONED_SECONDS
                if sys.platform != "win32" and found.st_size:
                    with path.open("rb") as file:
                        fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                    is_left = True
                if is_left:
                    path.unlink()


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _move(temporary: Path, target: Path) -> None:
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        try:
            return os.replace(temporary, target)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY, errno.ETXTBSY):
                raise
    raise WriteError(
        target,
        Message(
            "it is open in another program, such as Excel. Close it there, or choose another name."
        ),
    )


def _cause(path: Path, error: OSError) -> str:
    folder = str(path.absolute().parent)
    if error.errno in _DISK_FULL:
        return Message("the disk is full. Free some space, or choose another drive.")
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return Message(
            "you may not write to the folder {folder}. Choose another folder.", folder=folder
        )
    is_offline = getattr(error, "winerror", None) in _NO_NETWORK
    if error.errno in (errno.ENOENT, errno.ENOTDIR) and not (is_offline or os.path.isdir(folder)):
        return Message("there is no folder {folder}.", folder=folder)
    # Windows maps every error that it has no errno for to EINVAL, so that alone proves nothing.
    if error.errno == errno.ENAMETOOLONG or (
        error.errno in (errno.EINVAL, errno.ENOENT) and not is_offline and _is_bad_name(path)
    ):
        return Message("the name is too long, or has a character that file names cannot have.")
    return Message(
        "the drive reported a fault ({cause}). Check its connection, or choose another drive.",
        cause=str(error.strerror or error).rstrip("."),
    )


def _is_bad_name(path: Path) -> bool:
    whole = path.absolute()
    is_too_long = len(str(whole)) >= _MAX_PATH or len(str(whole.parent)) >= _MAX_FOLDER
    return is_too_long or bool(_FORBIDDEN_CHARACTER.search(path.name))
