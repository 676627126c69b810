"""The time and memory that a stretch of this process takes."""

import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path


def _resident(kind: str) -> int:
    """Bytes: VmRSS for now, VmHWM for the peak. Other systems give only the peak."""
    if sys.platform == "linux":
        # Here getrusage would count the peak of the parent as well.
        status = Path("/proc/self/status").read_text()
        return 1024 * int(status.partition(f"{kind}:")[2].split()[0])
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


@dataclass
class Meter:
    """Seconds and bytes."""

    seconds: float = 0.0
    peak: int = 0
    growth: int = 0

    @contextmanager
    def running(self) -> Iterator[None]:
        baseline = _resident("VmRSS")
        start = time.perf_counter()
        yield
        self.seconds = time.perf_counter() - start
        self.peak = _resident("VmHWM")
        self.growth = self.peak - baseline
