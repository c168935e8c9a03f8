"""Tries the built installer as a user would, in a new Wine prefix that has no network.

Screenshots go to build/trial/. Run it as root, after `build.py --wine`.
"""

import argparse
import json
import os
import shutil
import sys
import time
from pathlib import Path, PureWindowsPath

import host
import installer
import screen
import wine

USER = "José Pérez"
HOME = PureWindowsPath("C:/users", USER)
PROGRAM = HOME / "AppData/Local/Programs/Evenline"
SHORTCUT = HOME / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Evenline.lnk"
# The file dialogs begin in this folder, so that no accent has to be typed.
WORK = HOME / "Documents"
UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Evenline"
SCREENSHOTS = host.ROOT / "build/trial"
NEXT_VERSION = "99.0.0"
EXIT_UNWRITABLE, EXIT_IN_USE, EXIT_OLD_WINDOWS = 2, 5, 1150
WINDOWS_KEY = r"HKLM\Software\Microsoft\Windows NT\CurrentVersion"
SETUP = installer.SETUP.relative_to(host.ROOT)
# An xls file tests the bundle most, since a child process reads it.
WORKBOOK = host.ROOT / "tests/core/formats/reading/files/lamp.xls"
OLD_PROJECTS = [host.ROOT / f"tests/core/formats/version-{number}.evenline" for number in (1, 2)]
SOLVER = "evenline-solver.exe"
# These lines are invented.
# Four people need 15 s; 10 s with no limit on kinds, or 30 s with no crews.
REAL_LINE = """id,name,time (s),predecessors,machine,max_workers
1,Gehäuse pressen,30,,press,3
2,钻孔,4,1,drill,
3,Sägen,6,2,saw,
"""
# With one machine each, two people share the first task 7 : 3 in 21 s. Only CP-SAT proves that.
TEAM_LINE = "id,name,time (s),machine\n1,Join,30,overlock\n2,Hem,16,lockstitch\n"
TEAM = "person,pace\nOperator 01,100\nOperator 02,50\nOperator 03,100\n"
# In a window of 13 s, an A needs 1 s of help at each station, and more after another A.
MIXED_LINE = "id,time (s),predecessors,A,B\n1,10,,14,6\n2,10,1,14,6\n"


def expect(holds: object, failure: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {failure}")


def screenshot(name: str) -> None:
    # A window has its title some time before it is painted.
    time.sleep(2)
    screen.screenshot(SCREENSHOTS / f"{len(list(SCREENSHOTS.glob('*.png'))) + 1:02}-{name}.png")


class InstallerTrial:
    """Holds the steps of the trial, which share one Wine prefix and run in order."""

    def __init__(self, workbook: Path) -> None:
        self.windows = wine.Prefix("trial", new=True, user=USER)
        self.path = self.windows.path
        self.workbook = workbook

    def refuse_an_old_windows(self) -> None:
        self._set_build(17762)
        code, _ = self.windows.call(SETUP, "/S")
        # Linux keeps only the last byte of an exit code.
        expect(code == EXIT_OLD_WINDOWS % 256, f"on an old Windows, the installer gave {code}")
        setup = self.windows.start(SETUP)
        screen.focus("Evenline")
        screenshot("old-windows")
        screen.press("Return")
        setup.wait()
        expect(not self.path(PROGRAM).exists(), "it was installed all the same")
        self._set_build(17763)

    def install(self) -> None:
        setup = self.windows.start(SETUP)
        for page in ("welcome", "folder"):
            screen.focus("Evenline Setup")
            screenshot(page)
            screen.press("Return")
        screen.wait_until(self.path(SHORTCUT).exists, "the Start menu entry")
        screen.wait_until(lambda: self._is_registered(UNINSTALL_KEY), "the uninstall entry")
        screenshot("installed")
        screen.press("Return")
        expect(setup.wait() == 0, "the installer failed")
        screen.focus("example.* Evenline")
        screenshot("first-start")
        self._quit()

    def self_test_in_a_read_only_folder(self) -> None:
        folder = self.path(PROGRAM)
        host.run("mount", "--bind", "-o", "ro", folder, folder)
        code, _ = self.windows.call(SETUP, "/S")
        expect(code == EXIT_UNWRITABLE, f"for a read-only folder, the installer gave {code}")
        self.windows.run(PROGRAM / "evenline-cli.exe", "--self-test")
        self.windows.run(PROGRAM / "Evenline.exe", "--self-test")
        host.run("umount", "--lazy", folder)
        expect(not list(self.path(HOME).rglob("Evenline/Cache")), "kernels were compiled")

    def open_balance_and_export(self) -> None:
        source, export = WORK / f"tasks{self.workbook.suffix}", WORK / "result.xlsx"
        shutil.copy(self.workbook, self.path(source))
        self.windows.start("start", SHORTCUT)
        screen.focus("example.* Evenline")
        self._answer_dialog("ctrl+o", source)
        screen.focus("^tasks.* Evenline")
        screenshot("workbook")
        screen.press("F5")
        screen.focus(r"^tasks.*\*")
        screenshot("balanced")
        self._answer_dialog("ctrl+e", export)
        screen.wait_until(self.path(export).exists, "the export")
        self._answer_dialog("ctrl+s", WORK / "mine.evenline")
        screen.focus("^mine.evenline")
        self._quit()
        self._expect_same_line(source, export)

    def open_projects_of_older_versions(self) -> None:
        for project in OLD_PROJECTS:
            old, new = WORK / project.name, WORK / f"saved-{project.name}"
            shutil.copy(project, self.path(old))
            self.windows.start(PROGRAM / "Evenline.exe", old)
            screen.focus(f"^{old.name}[^*]* Evenline")
            screenshot(project.stem)
            self._answer_dialog("ctrl+shift+s", new)
            screen.focus(f"^{new.name}")
            self._quit()
            self._expect_same_line(old, new)

    def balance_a_team_through_cp_sat(self) -> None:
        line, team = self._write("sewing.csv", TEAM_LINE), self._write("team.csv", TEAM)
        project, solver = WORK / "team.evenline", self.path(PROGRAM / SOLVER)
        rules = "--layout", "free", "--bundle", 10, "--max-kinds", "machine=1"
        question = "solve", line, "--team", team, *rules
        answer = self._ask(*question, "--time-limit", 60)
        found = answer["cycle_time"], answer["optimal"], answer["notes"]
        expect(found == (21, True, []), f"the team gave {found}")

        # A virus scanner may take the program away. That costs the proof, but not the balance.
        hidden = solver.rename(solver.with_suffix(".hidden"))
        answer = self._ask(*question, "--time-limit", 5, "--output", project)
        hidden.rename(solver)
        found = answer["cycle_time"], answer["optimal"], "OR-Tools" in str(answer["notes"])
        expect(found == (21, False, True), f"without {SOLVER}, the team gave {found}")

        # The project holds no proof, so the window has to start CP-SAT too.
        self.windows.start(PROGRAM / "Evenline.exe", project)
        screen.focus("^team.evenline")
        screen.press("F5")
        screen.wait_until(lambda: self._is_running(SOLVER), "the window to start CP-SAT")
        screen.focus(r"^team.evenline.*\*")
        screenshot("team")
        screen.press("ctrl+s")
        screen.focus("^team.evenline[^*]* Evenline")
        self._quit()

    def order_and_simulate(self) -> None:
        line = self._write("mixed.csv", MIXED_LINE), "--stations", 2
        answer = self._ask("sequence", *line, "--mix", "A=5,B=5", "--window", 13)
        found = answer["overload"], answer["optimal"]
        expect(found == (10, True), f"the launch order gave {found}")
        # With exponential times and one place between them, two stations are busy 3/4 of the time.
        found = self._ask("simulate", *line, "--variation", 100, "--buffer", 1)["cycle_time"]
        expect(abs(found * 3 / 4 - 10) < 0.2, f"the simulated cycle time is {found}")

    def balance_a_real_line_in_german(self) -> None:
        source = self._write("real.csv", REAL_LINE)
        project, export = WORK / "real.evenline", WORK / "real.xlsx"
        question = ("solve", source, "--stations", 4, "--max-kinds", "machine=1")
        answer = self._ask(*question, "--output", project)
        found = answer["cycle_time"], [station["workers"] for station in answer["stations"]]
        expect(found == (15, [2, 1, 1]), f"the real line gave {found}")
        text = self.windows.run(PROGRAM / "evenline-cli.exe", *question, "--language", "de")
        expect("Zykluszeit" in text, "the command line does not speak German")

        self.windows.set_locale("de_DE")
        setup = self.windows.start(SETUP)
        screen.focus("Installation von Evenline")
        screenshot("german-installer")
        self.windows.call("taskkill", "/f", "/im", SETUP.name, echo=False)
        setup.wait()
        self.windows.start(PROGRAM / "Evenline.exe", project)
        screen.focus("^real.evenline")
        screen.press("F5")
        screen.focus(r"^real.evenline.*\*")
        screenshot("german")
        title = self._answer_dialog("ctrl+shift+s", WORK / "echt.evenline")
        expect(title != "Save as", "the window does not speak German")
        self._answer_dialog("ctrl+e", export)
        screen.wait_until(self.path(export).exists, "the export")
        self._quit()
        self.windows.set_locale("C")
        self._expect_same_line(project, export)

    def open_by_double_click_and_upgrade(self) -> None:
        setup, dropped = self._pack_next_version()
        # Windows merges the user's file types with the machine's; Wine sees only the machine's.
        for key in (r"Software\Classes\.evenline", r"Software\Classes\Evenline.Project"):
            self.windows.run("reg", "copy", f"HKCU\\{key}", f"HKLM\\{key}", "/s", "/f")
        self.windows.start("start", WORK / "mine.evenline")
        screen.focus("^mine.evenline")
        screenshot("double-click")
        code, _ = self.windows.call(setup, "/S")
        expect(code == EXIT_IN_USE, f"over a running program, the installer gave {code}")
        self._quit()
        for folder in (PROGRAM, PROGRAM / "_internal"):
            shutil.copy(self.path(WORK / "mine.evenline"), self.path(folder))
        self.windows.run(setup, "/S")
        _, entry = self.windows.call("reg", "query", UNINSTALL_KEY, echo=False)
        expect(NEXT_VERSION in entry, "the new version is not registered")
        expect(not self.path(PROGRAM / dropped).exists(), "a file of the older version stayed")
        expect(self._ask("solve", PROGRAM / "mine.evenline")["stations"], "the upgrade is broken")

    def uninstall(self) -> None:
        self.windows.start(PROGRAM / "Uninstall.exe")
        screen.focus("Evenline Uninstall")
        screenshot("uninstall")
        screen.press("Return")
        screen.wait_until(lambda: not self._is_registered(UNINSTALL_KEY), "the uninstaller")
        screenshot("uninstalled")
        screen.press("Return")
        left = [path.name for path in self.path(PROGRAM).rglob("*") if path.is_file()]
        expect(left == ["mine.evenline"] * 2, f"only the user's files should be left, not {left}")
        expect(not self.path(SHORTCUT).exists(), "the Start menu entry stayed")
        expect(not self._is_registered(r"HKCU\Software\Classes\.evenline"), "the file type stayed")

    def install_silently_elsewhere(self) -> None:
        # /D takes no quotes, and Wine would add them around an argument with a space.
        where = f"/D={WORK / 'Evenline'}".split()
        self.windows.run(SETUP, "/S", *where)
        self.windows.run(WORK / "Evenline/evenline-cli.exe", "--version")
        self.windows.run(WORK / "Evenline/Uninstall.exe", "/S", *f"_?={WORK / 'Evenline'}".split())
        left = [path.name for path in self.path(WORK / "Evenline").iterdir()]
        expect(
            left == ["Uninstall.exe"], f"with _?= the uninstaller returned early, leaving {left}"
        )

    def run_the_portable_zip(self) -> None:
        archive = host.DIST / f"Evenline-{host.VERSION}-portable.zip"
        shutil.unpack_archive(archive, self.path(WORK / "Stick"))
        self.windows.run(WORK / "Stick/Evenline/evenline-cli.exe", "--self-test")

    def _pack_next_version(self) -> tuple[Path, str]:
        """Pack an installer of a later version that lacks one file. Return both their names."""
        bundle, setup = host.ROOT / "build/next/Evenline", Path("build/next/next-setup.exe")
        shutil.rmtree(bundle, ignore_errors=True)
        shutil.copytree(installer.BUNDLE, bundle, copy_function=os.link)
        (bundle / "Licences.txt").unlink()
        installer.pack(bundle, host.ROOT / setup, NEXT_VERSION, quick=True)
        return setup, "Licences.txt"

    def _write(self, name: str, text: str) -> PureWindowsPath:
        self.path(WORK / name).write_text(text, "utf-8")
        return WORK / name

    def _answer_dialog(self, shortcut: str, path: PureWindowsPath) -> str:
        """Open a file dialog by its shortcut and enter a name. Return the dialog's title."""
        screen.focus(" Evenline$")
        screen.press(shortcut)
        title = screen.wait_until(
            lambda: "Evenline" not in (title := screen.title()) and title, f"{shortcut}'s dialog"
        )
        time.sleep(1)
        screen.press("End", "shift+Home")
        screen.enter(path.name)
        screen.wait_until(lambda: screen.title() != title, f"{title} to close")
        return title

    def _expect_same_line(self, *paths: PureWindowsPath) -> None:
        before, after = (sorted(map(str, self._ask("check", path)["tasks"])) for path in paths)
        expect(before == after, f"{paths[1].name} is another line")

    def _set_build(self, build: int) -> None:
        for name in ("CurrentBuild", "CurrentBuildNumber"):
            self.windows.call("reg", "add", WINDOWS_KEY, "/v", name, "/d", build, "/f", echo=False)

    def _quit(self) -> None:
        screen.focus(" Evenline$")
        screen.press("ctrl+q")
        screen.wait_until(lambda: not self._is_running("Evenline.exe", SOLVER), "the end")

    def _is_running(self, *programs: str) -> bool:
        _, running = self.windows.call("tasklist", echo=False)
        return any(program in running for program in programs)

    def _ask(self, *arguments: object) -> dict:
        output = self.windows.call(PROGRAM / "evenline-cli.exe", *arguments, "--json", echo=False)
        expect(output[0] == 0, output[1])
        return json.loads(next(line for line in output[1].splitlines() if line.startswith("{")))

    def _is_registered(self, key: str) -> bool:
        return self.windows.call("reg", "query", key, echo=False)[0] == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workbook", type=Path, default=WORKBOOK, help="another one to open")
    workbook = parser.parse_args().workbook
    expect(installer.SETUP.exists(), "build the installer first")
    wine.enter()
    shutil.rmtree(SCREENSHOTS, ignore_errors=True)
    trial = InstallerTrial(workbook)
    for step in (
        trial.refuse_an_old_windows,
        trial.install,
        trial.self_test_in_a_read_only_folder,
        trial.open_balance_and_export,
        trial.open_projects_of_older_versions,
        trial.balance_a_team_through_cp_sat,
        trial.order_and_simulate,
        trial.balance_a_real_line_in_german,
        trial.open_by_double_click_and_upgrade,
        trial.uninstall,
        trial.install_silently_elsewhere,
        trial.run_the_portable_zip,
    ):
        with host.step(step.__name__.replace("_", " ").capitalize()):
            step()
    print(f"The trial passed. Look at the screenshots in {SCREENSHOTS}.")


if __name__ == "__main__":
    main()
