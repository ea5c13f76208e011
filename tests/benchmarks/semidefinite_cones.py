#!/usr/bin/env python3
"""Times one scalar problem of `recone cone` beside CSDP on the SDPLIB problem beneath it.

DATA holds sdplib/NAME.dat-s and sdplib-vector/three-objective-NAME.json, with its .expected file.
"""
import argparse
import json
import sys
from pathlib import Path

from harness import hardware, measure, print_header, print_row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("recone", "csdp", "data"):
        parser.add_argument(name, type=lambda word: Path(word).resolve())
    args = parser.parse_args()

    print(hardware(), end="\n\n")
    print_header("Problem", "δ", "Scalar problems", "recone, ms each", "CSDP, ms", "Share of CSDP's time")
    for path in sorted(args.data.glob("sdplib-vector/*.json")):
        name = path.stem.removeprefix("three-objective-")
        delta = json.loads(path.with_suffix(".expected").read_text())["delta"]
        own = measure([args.recone, "cone", path, "--delta", delta, "--threads", 1, "--json"])
        if own.code != 0:
            print(f"{name}: not solved", file=sys.stderr)
            return 1
        solved = json.loads(own.output)["scalar_problems"]
        peer = measure([args.csdp, args.data / "sdplib" / f"{name}.dat-s"])
        each = own.seconds / solved
        print_row(name, str(delta), solved, 1000 * each, 1000 * peer.seconds, each / peer.seconds)
    return 0


if __name__ == "__main__":
    sys.exit(main())
