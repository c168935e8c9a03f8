"""PyInstaller's recipe for the one-folder bundle: pyinstaller --noconfirm build.spec"""

import re
import shutil
import sys
from pathlib import Path

ROOT = Path(SPECPATH)
sys.path[:0] = [str(ROOT), str(ROOT / "packaging")]

from PyInstaller.utils.hooks import collect_dynamic_libs, get_package_paths

import assets
from core.basics.languages import LANGUAGES
from core.solver.cp_sat.process import BUNDLED_NAME
from host import VERSION

ASSETS = Path(workpath, "assets")
IS_WINDOWS = sys.platform == "win32"

UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in "Network Qml Quick Test UiTools Xml DBus Sql".split()),
    *(f"pyqtgraph.{name}" for name in "examples opengl jupyter flowchart canvas".split()),
    *(f"numba.np.ufunc.{name}pool" for name in ("tbb", "omp")),
    *"numba.tests numba.testing numba.pycc numpy.f2py numpy.distutils numpy.testing".split(),
    # What Numba and pyqtgraph would use if it happened to be installed.
    *"IPython OpenGL PIL cffi coverage h5py jinja2 matplotlib pandas pygments scipy yaml".split(),
    *"_pytest hypothesis packaging pkg_resources psutil pytest setuptools typeguard".split(),
    *"charset_normalizer colorcet cupy typing_extensions".split(),
    # The program never uses the network, and has no use for OpenSSL.
    *"_hashlib _ssl ssl curses readline sqlite3 tkinter".split(),
]
# CP-SAT's process is a program of its own, since PyInstaller has the others load Qt as they start.
NOT_FOR_CP_SAT = "PySide6 shiboken6 pyqtgraph gui numba llvmlite".split()
# OR-Tools is built for this C++ runtime, and is reported to crash with an older one, such as Qt's.
LEAST_RUNTIME = (14, 44)
RUNTIME = "msvcp140.dll"
QT_LIBRARIES = "Core|Gui|Widgets|PrintSupport|Svg|OpenGL|OpenGLWidgets|DBus|XcbQpa"
QT_PLUGINS = "windows|xcb|offscreen|svg|svgicon|ico|composeplatforminputcontextplugin"
QT_LANGUAGES = "|".join(f"{code}|{tongue.locale}" for code, tongue in LANGUAGES.items())
UNUSED_FILES = re.compile(
    rf"Qt6(?!({QT_LIBRARIES})\.)\w+\.(dll|so)"
    rf"|PySide6/(Qt/)?plugins/(?!printsupport/|\w+/(lib)?q?({QT_PLUGINS})\.)"
    rf"|PySide6/(Qt/)?translations/(?!qtbase_({QT_LANGUAGES})\.)"
    r"|opengl32sw|pyqtgraph/(icons/peegee|colors/maps)/"
)


def used(entries):
    return [entry for entry in entries if not UNUSED_FILES.search(Path(entry[0]).as_posix())]


def with_one_runtime(binaries):
    """Put llvmlite's copy of the C++ runtime, which has another name, in place of all others."""
    import pefile

    copies = Path(get_package_paths("llvmlite")[0], "llvmlite.libs").glob("msvcp140-*.dll")
    if not (copy := next(copies, None)):
        sys.exit(f"llvmlite has no copy of {RUNTIME}: take it from Microsoft's redistributable.")
    with pefile.PE(str(copy)) as library:
        version = divmod(library.VS_FIXEDFILEINFO[0].FileVersionMS, 0x10000)
    if version < LEAST_RUNTIME:
        sys.exit(f"{copy} has version {version}, but OR-Tools needs {LEAST_RUNTIME}.")
    others = [entry for entry in binaries if Path(entry[0]).name.lower() != RUNTIME]
    return [*others, (RUNTIME, str(copy), "BINARY")]


def version_information(name, description):
    from PyInstaller.utils.win32 import versioninfo as v

    numbers = (*map(int, VERSION.split(".")), 0)
    facts = {
        "ProductName": "Evenline",
        "FileDescription": description,
        "ProductVersion": VERSION,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
    }
    # US English, in Unicode.
    table = v.StringTable("040904B0", [v.StringStruct(*fact) for fact in facts.items()])
    language = v.VarFileInfo([v.VarStruct("Translation", [0x0409, 0x04B0])])
    return v.VSVersionInfo(v.FixedFileInfo(numbers, numbers), [v.StringFileInfo([table]), language])


def program(name, description, analysis, archive, console=True):
    looks = {"name": name, "console": console}
    if IS_WINDOWS:
        looks["icon"] = str(ASSETS / "evenline.ico")
        looks["version"] = version_information(name, description)
    return EXE(archive, analysis.scripts, exclude_binaries=True, upx=False, **looks)


# The solver imports its methods by name, and cached kernels name the modules that they came from.
own_modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("core", "gui")
    for path in sorted((ROOT / package).rglob("*.py"))
]
with assets.compiling_kernels(ASSETS.with_name("kernels")) as kernels:
    found = Analysis(
        [str(ROOT / "main.py")],
        datas=assets.make(ASSETS),
        hiddenimports=own_modules,
        excludes=[*UNUSED_MODULES, "ortools"],
    )
    modules = PYZ(found.pure)
    cp_sat = Analysis(
        [str(ROOT / "core/solver/cp_sat/child.py")],
        pathex=[str(ROOT)],
        # On Windows, OR-Tools loads its libraries by their paths.
        binaries=collect_dynamic_libs("ortools") if IS_WINDOWS else [],
        excludes=[*UNUSED_MODULES, *NOT_FOR_CP_SAT],
    )
    cp_sat_modules = PYZ(cp_sat.pure)
if not IS_WINDOWS:
    # The system's libraries fit its drivers and fonts; gui.shell.system names any that it lacks.
    for analysis in (found, cp_sat):
        analysis.exclude_system_libraries(["libffi*", "libbz2*", "liblzma*"])
binaries = used([*found.binaries, *cp_sat.binaries])
bundle = COLLECT(
    program("Evenline", "Evenline", found, modules, console=False),
    program("evenline-cli", "Evenline command line", found, modules),
    program(BUNDLED_NAME, "Evenline solver", cp_sat, cp_sat_modules),
    with_one_runtime(binaries) if IS_WINDOWS else binaries,
    used([*found.datas, *cp_sat.datas]),
    upx=False,
    name="Evenline",
)
shutil.copytree(kernels, Path(bundle.name, "_internal/core/solver/compiled", kernels.name))
shutil.copy(ASSETS / "Licences.txt", bundle.name)
