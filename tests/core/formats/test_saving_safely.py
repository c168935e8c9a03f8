import ctypes
import errno
import os
import sys
import time
from types import SimpleNamespace

import pytest

from core.formats import paths
from core.formats.paths import same_file
from core.formats.writing import WriteError, atomic, write_atomically


def test_a_file_that_a_scanner_holds_for_two_seconds_is_still_replaced(tmp_path, monkeypatch):
    pauses, replace = [], os.replace

    def held(*names):
        if sum(pauses) < 2.5:
            raise PermissionError(errno.EACCES, "held")
        replace(*names)

    monkeypatch.setattr(time, "sleep", pauses.append)
    monkeypatch.setattr(os, "replace", held)
    write_atomically(tmp_path / "line", b"new")
    assert (tmp_path / "line").read_bytes() == b"new"


def test_what_killed_saves_left_is_cleared_and_nothing_else(tmp_path):
    for name, data in (("0000000a", b"half"), ("0000000b", b""), ("notes", b"mine")):
        (path := tmp_path / f".evenline-{name}.tmp").write_bytes(data)
        os.utime(path, (0, time.time() - 3600))
    (tmp_path / ".evenline-0000000c.tmp").touch()
    write_atomically(tmp_path / "line", b"new")
    left = sorted(path.name for path in tmp_path.iterdir())
    assert left == [".evenline-0000000c.tmp", ".evenline-notes.tmp", "line"]


@pytest.mark.skipif(sys.platform == "win32", reason="there it waits until it is a minute old")
def test_a_save_that_was_killed_just_now_is_cleared_too(tmp_path):
    (tmp_path / ".evenline-0000000a.tmp").write_bytes(b"half")
    write_atomically(tmp_path / "line", b"new")
    assert os.listdir(tmp_path) == ["line"]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_save_leaves_alone_one_that_is_running(tmp_path, monkeypatch, step):
    real = getattr(os, step)

    def interrupted(*arguments):
        monkeypatch.undo()
        write_atomically(tmp_path / "second", b"2")
        real(*arguments)

    monkeypatch.setattr(os, step, interrupted)
    write_atomically(tmp_path / "first", b"1")
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == {"first": b"1", "second": b"2"}


@pytest.mark.parametrize("has_numbers", [True, False])
def test_files_are_told_apart_on_a_drive_that_numbers_them_all_0(
    tmp_path, monkeypatch, has_numbers
):
    def unnumbered(path, stat=os.stat, **options):
        found = stat(path, **options)
        fields = {name: getattr(found, name) for name in dir(found) if name.startswith("st_")}
        return SimpleNamespace(**fields | {"st_ino": 0})

    (tmp_path / "folder").mkdir()
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("same")
        os.utime(tmp_path / name, (0, 0))
    os.link(tmp_path / "a.csv", tmp_path / "folder" / "a.csv")
    with monkeypatch.context() as patch:
        if not has_numbers:
            patch.setattr(os, "stat", unnumbered)
        others = ("folder/../a.csv", "folder/a.csv", "b.csv", "missing.csv")
        found = [same_file(tmp_path / "a.csv", tmp_path / other) for other in others]
    assert found == [True, True, False, False]


def windows_error(number, winerror, text):
    error = OSError(number, text)
    error.winerror = winerror
    return error


@pytest.mark.parametrize("answer", ["error", "device"])
def test_a_drive_that_cannot_resolve_paths_is_written_and_compared(tmp_path, monkeypatch, answer):
    def realpath(path):
        if answer == "error":
            raise windows_error(errno.EINVAL, 1005, "no recognized file system")
        return f"/Device/Volume/{os.path.basename(path)}"

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", realpath)
        for data in (b"first", b"second"):
            write_atomically(tmp_path / "line", data)
        is_same = same_file(tmp_path / "line", tmp_path / "line")
    assert is_same and (tmp_path / "line").read_bytes() == b"second"


@pytest.mark.parametrize(
    ("name", "number", "winerror", "cause"),
    [
        ("line", errno.EINVAL, 64, r"drive reported a fault \(It is gone\)"),
        ("line", errno.EINVAL, None, "drive reported a fault"),
        ("line", errno.ENOENT, 53, "drive reported a fault"),
        ("gone/line", errno.ENOENT, 67, "drive reported a fault"),
        ("gone/line", errno.EINVAL, 59, "drive reported a fault"),
        ("gone/line", errno.ENOENT, 3, "there is no folder"),
        ("line?", errno.EINVAL, 123, "has a character"),
        ("l" * 250, errno.ENOENT, 3, "too long"),
    ],
)
def test_the_name_is_blamed_only_if_it_is_bad(tmp_path, monkeypatch, name, number, winerror, cause):
    def fail(*_):
        raise windows_error(number, winerror, "It is gone.")

    monkeypatch.setattr(atomic, "_write_beside", fail)
    with pytest.raises(WriteError, match=cause):
        write_atomically(tmp_path / name, b"new")


@pytest.mark.skipif(sys.platform == "win32", reason="it stands in for Windows")
def test_windows_gets_the_path_in_unicode_and_may_share_the_file(tmp_path, monkeypatch):
    def create_file(name, access, share, security, disposition, flags, template):
        assert create_file.argtypes[0] is ctypes.c_wchar_p
        assert (access, share, disposition) == (0x80000000, 7, 3)
        return os.open(name, os.O_RDONLY) if os.path.exists(name) else ctypes.c_void_p(-1).value

    windows = {
        "WinDLL": lambda *_, **__: SimpleNamespace(CreateFileW=create_file),
        "get_last_error": lambda: errno.ENOENT,
        "WinError": lambda code: OSError(code, "missing"),
    }
    for name, value in windows.items():
        monkeypatch.setattr(ctypes, name, value, raising=False)
    monkeypatch.setattr(os, "O_NOINHERIT", 0, raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(open_osfhandle=lambda h, _: h))
    monkeypatch.setattr(paths, "sys", SimpleNamespace(platform="win32"))
    (tmp_path / "José.csv").write_bytes(b"tasks")
    with paths.open_shared(tmp_path / "José.csv") as file:
        assert file.read() == b"tasks"
    with pytest.raises(FileNotFoundError):
        paths.open_shared(tmp_path / "Jose.csv")
