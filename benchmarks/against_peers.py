"""Run Evenline, CP-SAT and DIDP on every eighth classic case; print scores, draw docs/solved.png.

A solver's rows are kept in build/benchmarks. Delete its file to run it again.
"""

import csv
import sys
from pathlib import Path

from matplotlib.figure import Figure

from warm import ROOT, SUITES, run_scoreboard, warm_command

SECONDS = 10
OUT = ROOT / "build" / "benchmarks"


def rows_of(name: str, command: list[str], threads: int) -> list[dict[str, str]]:
    path = OUT / f"peer-{name.lower()}.csv"
    if not path.exists():
        command = [*command, f"--time-limit={SECONDS}", f"--threads={threads}"]
        run_scoreboard(SUITES / "classic.csv", command, "--every", "8", "--out", str(path))
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    if any(row["fault"] for row in rows):
        raise SystemExit(f"{path} holds a fault")
    return rows


def draw(proofs: dict[str, list[float]], cases: int, path: Path) -> None:
    figure = Figure(figsize=(7, 3.6), dpi=110, layout="constrained")
    axes = figure.subplots()
    for (name, seconds), style in zip(proofs.items(), ("-", "--", ":"), strict=True):
        counts = [0, *range(1, len(seconds) + 1), len(seconds)]
        axes.step([0.001, *seconds, SECONDS], counts, style, where="post", label=name, lw=2)
    axes.set(xscale="log", xlim=(0.001, SECONDS), ylim=(0, cases), xlabel="seconds a case")
    axes.set_ylabel(f"cases solved and proven, of {cases}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path)


def main() -> None:
    OUT.mkdir(parents=True, exist_ok=True)
    peers = [sys.executable, str(SUITES / "peers.py")]
    proofs = {}
    print("| solver | threads | best known or better | proven | deviation | solving, in all |")
    print("|---|--:|--:|--:|--:|--:|")
    with warm_command() as evenline:
        for name, command, threads in (
            ("Evenline", [*evenline, "solve"], 2),
            ("CP-SAT", [*peers, "cpsat"], 2),
            ("DIDP", [*peers, "didp"], 1),
        ):
            rows = rows_of(name, command, threads)
            excess = [int(row["value"]) / int(row["best_known"]) - 1 for row in rows]
            proven = [row for row in rows if row["value"] == row["lower_bound"]]
            proofs[name] = sorted(max(float(row["seconds"]), 0.001) for row in proven)
            print(
                f"| {name} | {threads} | {sum(share <= 0 for share in excess)} | {len(proven)} "
                f"| {100 * sum(excess) / len(rows):.3f} % "
                f"| {sum(float(row['seconds']) for row in rows):.0f} s |"
            )
    draw(proofs, len(rows), ROOT / "docs" / "solved.png")


if __name__ == "__main__":
    main()
