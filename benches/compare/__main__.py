"""The command line: python -m benches.compare SUITE."""

import argparse
import os
import re
import sys
from pathlib import Path

from . import growth, peers, scale, threads
from .runner import Runner

SUITES = {"peers": peers, "growth": growth, "threads": threads, "scale": scale}


def parse_arguments() -> argparse.Namespace:
    target = Path(os.environ.get("CARGO_TARGET_DIR", "target"))
    library = "libcircum.dylib" if sys.platform == "darwin" else "libcircum.so"
    parser = argparse.ArgumentParser(
        prog="python -m benches.compare",
        description="Times Circum through its C ABI, and prints Markdown tables.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add("suite", choices=SUITES)
    add("--library", type=Path, default=target / "release" / library, help="Circum")
    add("--drivers", type=Path, default=target / "peers", help="from `make peers`")
    add("--scale", type=float, default=1.0, help="multiplies the size of every input")
    add("--runs", type=int, default=3, help="pairs of runs for each row")
    add("--only", type=re.compile, default="", metavar="REGEX", help="selects rows")
    add("--threads", type=int, default=2, help="for the suite of that name")
    add("--limit", type=float, help="seconds for one run; None leaves it to the suite")
    arguments = parser.parse_args()
    if not arguments.scale > 0 or arguments.runs < 1 or arguments.threads < 2:
        parser.error("--scale must be over 0, --runs at least 1, --threads at least 2")
    if not arguments.library.is_file():
        parser.error(f"{arguments.library} is missing; `make release` builds Circum")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    suite = SUITES[arguments.suite]
    # The children inherit this. NumPy's own threads would pass for Circum's helpers.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    runner = Runner(
        library=arguments.library.resolve(),
        drivers=arguments.drivers.resolve(),
        scale=arguments.scale,
        runs=arguments.runs,
        only=arguments.only,
        threads=arguments.threads,
        limit=arguments.limit or suite.LIMIT,
    )
    suite.report(runner)
    return int(runner.circum_failed)


if __name__ == "__main__":
    sys.exit(main())
