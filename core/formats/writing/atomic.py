"""Replacing a file whole or not at all."""

import contextlib
import errno
import os
import stat
import time
from pathlib import Path

_DISK_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
# On Windows a virus scanner may hold a new file for a moment.
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2)


class WriteError(Exception):
    """A file could not be written. The text is a message for the user."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f'"{path.name or path}" was not saved: {cause}')


def write_atomically(path: Path | str, data: bytes) -> None:
    """Write `data` beside `path`, and move it into place once it is on the disk."""
    path = Path(path)
    try:
        if path.is_dir():
            raise WriteError(path, "a folder has that name. Choose another name.")
        if path.exists() and not path.is_file():
            # A device or a pipe must not be replaced by a file.
            path.write_bytes(data)
        else:
            _write_beside(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise WriteError(path, _cause(path, error)) from error


def _write_beside(target: Path, data: bytes) -> None:
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise WriteError(target, "the file is read-only. Choose another name.")
    temporary = target.with_name(f".evenline-{os.urandom(4).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            # Some network drives and memory sticks have no modes.
            with contextlib.suppress(OSError):
                temporary.chmod(mode)
        _move(temporary, target)
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def _move(temporary: Path, target: Path) -> None:
    for pause in _RETRY_SECONDS:
        try:
            return os.replace(temporary, target)
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY, errno.ETXTBSY):
                raise
        time.sleep(pause)
    raise WriteError(
        target,
        "it is open in another program, such as Excel. Close it there, or choose another name.",
    )


def _cause(path: Path, error: OSError) -> str:
    folder = path.absolute().parent
    if error.errno in _DISK_FULL:
        return "the disk is full. Free some space, or choose another drive."
    if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"you may not write to the folder {folder}. Choose another folder."
    if not os.path.isdir(folder):
        return f"there is no folder {folder}."
    if error.errno in (errno.EINVAL, errno.ENAMETOOLONG, errno.ENOENT):
        return "the name is too long, or has a character that file names cannot have."
    return f"{error.strerror or error}."
