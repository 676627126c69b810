"""Runs two things in turn, each time in a fresh process with a time limit."""

import hashlib
import multiprocessing
import os
import re
import signal
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

from . import circum, quality
from .meter import Meter
from .model import Domain, Mesh, Request, Task

Mesher = Callable[[Domain, Request, Meter], Mesh]


class Failure(Exception):
    """A run gave no mesh."""


@dataclass(frozen=True)
class Run:
    meter: Meter
    cells: int
    # What the side's `inspect` said of the mesh.
    remark: str

    @property
    def seconds(self) -> float:
        return self.meter.seconds

    @property
    def microseconds_per_cell(self) -> float:
        return 1e6 * self.meter.seconds / self.cells


@dataclass(frozen=True)
class Side:
    """One of the two things that are compared. `inspect` runs after the clock stops."""

    name: str
    mesher: Mesher
    task: Task
    inspect: Callable[[Mesh], str] | None = None


@dataclass(frozen=True)
class Pairs:
    first: list[Run]
    second: list[Run]

    def medians(self, figure: Callable[[Run], float]) -> tuple[float, float]:
        return median(map(figure, self.first)), median(map(figure, self.second))

    def ratio(self, figure: Callable[[Run], float]) -> float:
        """Second over first, pair by pair, which cancels the machine's slow drift."""
        pairs = zip(self.first, self.second, strict=True)
        return median(figure(second) / figure(first) for first, second in pairs)


def shape(mesh: Mesh) -> str:
    return "{:.1f}°, {:.3f}".format(*quality.measure(mesh))


def digest(mesh: Mesh) -> str:
    state = hashlib.sha256(mesh.points.data)
    state.update(mesh.cells.data)
    return state.hexdigest()


def _save(domain: Domain, folder: Path) -> None:
    folder.mkdir()
    for name, array in vars(domain).items():
        np.save(folder / name, np.ascontiguousarray(array))


def _child(side: Side, request: Request, folder: Path, pipe: Connection) -> None:
    # Peers print even when they are told to be quiet, which would break the table.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Loading, unlike generating, leaves no peak of memory above the input itself.
    domain = Domain(**{file.stem: np.load(file) for file in folder.iterdir()})
    meter = Meter()
    try:
        mesh = side.mesher(domain, request, meter)
        if mesh.count == 0:
            raise RuntimeError("the mesh is empty")
        pipe.send(Run(meter, mesh.count, side.inspect(mesh) if side.inspect else ""))
    except Exception as error:
        pipe.send(str(error))


@dataclass
class Runner:
    library: Path
    drivers: Path
    scale: float
    runs: int
    only: re.Pattern[str]
    threads: int
    limit: float
    circum_failed: bool = False

    def count(self, full: float) -> int:
        """A count at this run's scale."""
        return max(round(full * self.scale), 100)

    def alternate(self, first: Side, second: Side) -> Pairs:
        pairs = Pairs([], [])
        with TemporaryDirectory() as root:
            folders = self._write_inputs((first, second), Path(root))
            for _ in range(self.runs):
                pairs.first.append(self._run(first, folders[first.task.domain]))
                pairs.second.append(self._run(second, folders[second.task.domain]))
        return pairs

    def _write_inputs(self, sides: Iterable[Side], root: Path) -> dict[object, Path]:
        folders: dict[object, Path] = {}
        for number, make in enumerate({side.task.domain for side in sides}):
            folders[make] = root / str(number)
            _save(make(), folders[make])
        return folders

    def _run(self, side: Side, folder: Path) -> Run:
        task = side.task
        paths = self.library, self.drivers
        request = Request(task.call, task.options, task.grading, *paths)
        context = multiprocessing.get_context("spawn")
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=_child, args=(side, request, folder, sender))
        child.start()
        sender.close()
        try:
            in_time = receiver.poll(self.limit)
            answer = receiver.recv() if in_time else f"over {self.limit:g} s"
        except EOFError:
            child.join()
            code = child.exitcode or 0
            answer = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        finally:
            child.kill()
            child.join()
        if isinstance(answer, Run):
            return answer
        self.circum_failed |= side.mesher in (circum.whole, circum.meshing_only)
        raise Failure(f"{side.name}: {answer}")
