#!/usr/bin/env python3
"""Compiles the README's program with each form of recone, and a small Eigen program, in turns."""

import argparse
import re
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

from harness import hardware, print_header, print_row

ROOT = Path(__file__).resolve().parents[2]
EIGEN_PROGRAM = """
#include <Eigen/Dense>
#include <Eigen/Sparse>
#include <iostream>

int main() {
  const Eigen::MatrixXd A{{4, 1}, {1, 3}};
  const Eigen::VectorXd b{{1, 2}};
  const Eigen::SparseMatrix<double> S = A.sparseView();
  const Eigen::VectorXd x = A.partialPivLu().solve(b);
  const Eigen::VectorXd y = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(S).solve(b);
  std::cout << x << '\\n' << y << '\\n';
}
"""


def processor_seconds(command: list[str], program: str) -> float:
    """Unlike wall time, this hardly depends on what else the machine does."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.cpp").write_text(program)
        subprocess.run([*command, "-c", "main.cpp"], cwd=folder, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("--compiler", default="g++")
    parser.add_argument("--eigen", type=Path, default=Path("/usr/include/eigen3"))
    parser.add_argument("--levels", default="2,0", help="of optimization")
    parser.add_argument("--turns", type=int, default=3)
    given = parser.parse_args()

    readme = re.findall(r"```cpp\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[0]
    programs = {
        "`recone::compiled`": (readme, [f"-I{ROOT}/include", "-DRECONE_COMPILED"]),
        "`recone::recone`": (readme, [f"-I{ROOT}/include"]),
        "The release": (readme, [f"-I{given.release.resolve()}/include"]),
        "Eigen alone": (EIGEN_PROGRAM, []),
    }
    print(f"{hardware()}; processor seconds, median of {given.turns}\n")
    print_header("Flags", *programs)
    for level in given.levels.split(","):
        command = [given.compiler, "-std=c++20", f"-O{level}", "-isystem", str(given.eigen)]
        turns = [
            [processor_seconds(command + flags, text) for text, flags in programs.values()]
            for _ in range(given.turns)
        ]
        print_row(f"`-O{level}`", *map(statistics.median, zip(*turns, strict=True)))


if __name__ == "__main__":
    main()
