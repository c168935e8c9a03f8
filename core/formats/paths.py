"""Opens and compares files on local, network and virtual drives."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

# These are constants of the Windows API.
_GENERIC_READ = 0x80000000
_SHARE_READ_WRITE_DELETE = 1 | 2 | 4
_OPEN_EXISTING = 3


def open_shared(path: Path) -> BinaryIO:
    """Open a file for reading, even a workbook on OneDrive that is open in Excel.

    Excel holds such a file with the right to delete it, which `open` on Windows does not share.
    `_winapi.CreateFile` could share it, but garbles accented paths before Python 3.11.8.
    """
    if sys.platform == "win32":
        import ctypes
        import msvcrt
        from ctypes.wintypes import DWORD, HANDLE, LPCWSTR, LPVOID

        create_file = ctypes.WinDLL("kernel32", use_last_error=True).CreateFileW
        create_file.argtypes = LPCWSTR, DWORD, DWORD, LPVOID, DWORD, DWORD, HANDLE
        create_file.restype = HANDLE
        handle = create_file(
            str(path), _GENERIC_READ, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, 0, None
        )
        if handle == HANDLE(-1).value:
            raise ctypes.WinError(ctypes.get_last_error())
        return open(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")
    return path.open("rb")


def resolved(path: Path | str) -> Path:
    """Follow the links in a path. Where the drive cannot tell, return the path as it is.

    On a WinFsp drive, as rclone and Cryptomator mount them, `os.path.realpath` raises
    WinError 1005 or returns the name of a device that cannot be opened.
    """
    try:
        real = Path(os.path.realpath(path))
    except OSError:
        return Path(path).absolute()
    return real if os.path.isdir(real.parent) else Path(path).absolute()


def same_file(first: Path | str | None, second: Path | str | None) -> bool:
    """Tell whether two paths lead to one existing file.

    `os.path.samefile` is wrong on drives that give every file the number 0.
    """
    if first is None or second is None:
        return False
    try:
        one, other = os.stat(first), os.stat(second)
    except (OSError, ValueError):
        return False
    paths = resolved(first), resolved(second)
    if paths[0] == paths[1]:
        return True
    if one.st_ino and other.st_ino:
        return os.path.samestat(one, other)
    # A share may be reached by two ways that do not resolve to one, such as a letter and a name.
    are_alike = (one.st_size, one.st_mtime_ns) == (other.st_size, other.st_mtime_ns)
    return are_alike and paths[0].name.casefold() == paths[1].name.casefold()
