#!/usr/bin/env python3
"""Checks `recone project` against cddlib on .ine files, and times it beside cddlib and lrs."""

import argparse
import re
import sys
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from harness import Run, geometric_mean, hardware, measure, print_header, print_row, run_once

Row = tuple[Fraction, ...]
TOLERANCE = 1e-7


@dataclass
class Generators:
    """The rows (1, point) and (0, ray) of a V-representation, and the rows (0, line)."""

    rows: list[Row]
    lines: list[Row]


def parse(text: str) -> Generators:
    """Reads the last matrix in the output of recone, cddlib or lrs."""
    text = re.sub(r"^\*(?!\*\*\*\* ).*", "", text, flags=re.M)
    head, _, tail = text.rpartition("begin")
    lists = [line.split()[2:] for line in head.splitlines() if line.startswith("linearity")]
    linear = {int(word) - 1 for word in lists[-1]} if lists else set()
    body = tail.partition("end")[0].strip().splitlines()[1:]
    rows = [tuple(map(Fraction, line.split())) for line in body if line.strip()]
    return Generators(
        [row for k, row in enumerate(rows) if k not in linear],
        [row for k, row in enumerate(rows) if k in linear],
    )


def canonical(generators: Generators) -> Generators:
    """Lines in reduced echelon form, and the other rows reduced by them and scaled."""

    def reduced(row: Row, basis: list[tuple[int, Row]]) -> Row:
        for pivot, line in basis:
            row = tuple(a - row[pivot] * b for a, b in zip(row, line, strict=True))
        return row

    basis: list[tuple[int, Row]] = []
    lines = generators.lines
    for column in range(len(lines[0]) if lines else 0):
        best = max(lines, key=lambda line: abs(line[column]), default=None)
        if best is None or abs(best[column]) <= TOLERANCE * max(map(abs, best)):
            continue
        step = [(column, tuple(a / best[column] for a in best))]
        lines = [reduced(line, step) for line in lines if line is not best]
        basis = [(pivot, reduced(line, step)) for pivot, line in basis] + step
    rows = [reduced(row, basis) for row in generators.rows]
    scaled = [tuple(a / (row[0] or max(map(abs, row))) for a in row) for row in rows]
    return Generators(sorted(scaled), [line for _, line in basis])


def agrees(found: Generators, reference: Generators, is_exact: bool) -> bool:
    """Rounded rows must each lie near a different row of the reference."""
    found, reference = canonical(found), canonical(reference)
    if is_exact:
        return found == reference
    for rows, others in ((found.rows, reference.rows), (found.lines, reference.lines)):
        sizes = [float(max(map(abs, column))) or 1 for column in zip(*others, strict=True)]
        left = [tuple(map(float, row)) for row in others]
        for row in (tuple(map(float, row)) for row in rows):
            near = (
                other
                for other in left
                if all(
                    abs(a - b) <= TOLERANCE * s for a, b, s in zip(row, other, sizes, strict=True)
                )
            )
            if (match := next(near, None)) is None:
                return False
            left.remove(match)
        if left:
            return False
    return True


def split_file(path: Path) -> tuple[str, list[int]]:
    """The file up to `end` with fractions for decimals, and the coordinates of `project`."""
    head, _, tail = path.read_text(errors="replace").partition("begin")
    body, _, options = tail.partition("end")
    rows, columns, _, *entries = body.split()
    linearity = [line for line in head.splitlines() if line.strip().startswith("linearity")]
    numbers = [str(Fraction(entry)) for entry in entries]
    matrix = [" ".join(numbers[k : k + int(columns)]) for k in range(0, len(numbers), int(columns))]
    text = ["H-representation", *linearity, "begin", f"{rows} {columns} rational", *matrix, "end\n"]
    words = options.partition("project")[2].split()
    return "\n".join(text), [int(word) for word in words[1 : int(words[0]) + 1]] if words else []


def v_text(generators: Generators, kept: list[int]) -> str:
    rows = generators.rows + generators.lines
    lines = range(len(generators.rows) + 1, len(rows) + 1)
    linearity = [f"linearity {len(lines)} " + " ".join(map(str, lines))] if lines else []
    matrix = [" ".join(str(row[k]) for k in [0, *kept]) for row in rows]
    sizes = f"{len(rows)} {len(kept) + 1} rational"
    return "\n".join(["V-representation", *linearity, "begin", sizes, *matrix, "end\n"])


def completed(generators: Generators) -> Generators:
    """cddlib leaves out the apex of a cone, and lrs may repeat a ray."""
    rows = generators.rows + generators.lines
    if rows and not any(row[0] for row in rows):
        generators.rows.append((Fraction(1),) + (Fraction(0),) * (len(rows[0]) - 1))
    generators = canonical(generators)
    return Generators(sorted(set(generators.rows)), generators.lines)


def by_peer(peer: Path, lrs: Path, path: Path, kept: list[int], limit: float) -> Run:
    """Lists all vertices. For a projection, lrs then finds those that remain vertices."""
    run = measure([peer, path], limit)
    if not kept or run.stopped:
        return run
    shadow = path.with_suffix(".ext")
    shadow.write_text(v_text(completed(parse(run.output)), kept) + "redund 0 0\n")
    second = run_once([lrs, shadow], limit)
    return Run(run.seconds + second.seconds, 0, second.code, second.output, second.stopped)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recone", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--cdd", type=Path, required=True, help="cddlib's lcdd_gmp")
    parser.add_argument("--lrs", type=Path, required=True)
    parser.add_argument("--keep", type=int, help="project each file to its first KEEP coordinates")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run")
    given = parser.parse_args()

    print(hardware() + "; one thread; seconds\n")
    print_header("File", "Rows found", "recone", "recone --exact", "cddlib", "lrs", "Agree")
    ratios: list[tuple[float, float]] = []
    faults = 0
    for path in given.files:
        text, kept = split_file(path)
        kept = list(range(1, given.keep + 1)) if given.keep else kept
        command = [given.recone.resolve(), "project", path.resolve(), "--threads", 1]
        command += ["--keep", ",".join(map(str, kept))] if kept else []
        ours = [measure(command + flags, given.limit) for flags in ([], ["--exact"])]
        with tempfile.TemporaryDirectory() as folder:
            plain = Path(folder, "plain.ine")
            plain.write_text(text)
            peers = [
                by_peer(peer, given.lrs, plain, kept, given.limit)
                for peer in (given.cdd, given.lrs)
            ]
        answers = [completed(parse(run.output)) for run in peers if not run.stopped]
        verdicts = []
        for run, is_exact in zip(ours, (False, True), strict=True):
            if not answers or run.code not in (0, 3):
                verdicts.append("no answer" if answers else "no peer")
            else:
                verdicts.append("yes" if agrees(parse(run.output), answers[0], is_exact) else "NO")
        faults += verdicts.count("NO")
        count = len(answers[0].rows + answers[0].lines) if answers else ""
        times = [f"> {given.limit:g}" if run.stopped else run.seconds for run in ours + peers]
        print_row(path.stem, count, *times, ", ".join(verdicts))
        best = min(run.seconds for run in peers)
        ratios.append((best / ours[0].seconds, best / ours[1].seconds))
    rounded, exact = (geometric_mean(column) for column in zip(*ratios, strict=True))
    print(f"\nSpeed-up over the faster peer, in geometric mean: {rounded:.2f}; exact {exact:.2f}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
