"""CBC, as a subprocess.

It is run directly because Pyomo's wrapper kills it soon after the time limit, can show no
progress, and loses the best solution on Ctrl-C.
"""

import os
import re
import shutil
import signal
import struct
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from maxband.mpcode.model_file import Columns, load_values, lp_file
from maxband.mpcode.protocol import ABSOLUTE_GAP, Limits, Result, SolverError

_POLL = 0.05
_PATIENCE = 3.0  # seconds that CBC gets to write its solution once it should have stopped

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)"
_PROGRESS = (
    re.compile(rf"{_NUMBER} best solution, best possible {_NUMBER}"),  # CBC 2.10
    re.compile(rf"^\W*\d+ +\d+ +\d+ +{_NUMBER} .*? {_NUMBER} +[\d.]+% ", re.MULTILINE),
)


class Cbc:
    thread_safe = True

    def __init__(self, program: str | None = None) -> None:
        self._program = program or _find_program()

    def solve(self, model: Any, limits: Limits) -> Result:
        with lp_file(model) as (path, columns):
            folder = path.parent
            # Without preprocessing, CBC 2.10 crashes on some infeasible models. Then it gets some.
            for preprocess in ("off", "on"):
                command = [self._program, path.name, "-preprocess", preprocess]
                command += _options(limits, columns, folder)
                command += ["-solve", "-solution", "values.txt", "-saveSolution", "values.bin"]
                cut_short = _run(command, folder, limits)
                if (folder / "values.bin").exists():
                    return _result(folder, columns, cut_short)
                if cut_short:
                    return Result("unknown")
            last_words = " ".join(_log(folder).split())[-200:]
            raise SolverError(f"CBC wrote no solution. Its log ends: {last_words!r}.")


def _find_program() -> str:
    with suppress(ImportError):
        import cbcbox

        return str(cbcbox.cbc_bin_path())
    if program := shutil.which("cbc"):
        return program
    raise SolverError("CBC is not installed.", "Run `pip install cbcbox`, or put cbc on the PATH.")


def _options(limits: Limits, columns: Columns, folder: Path) -> list[str]:
    gap = f"{ABSOLUTE_GAP:g}"
    options = ["-ratioGap", "0", "-allowableGap", gap, "-increment", gap]
    # Like preprocessing, these now and then crash or give a false verdict on small models with
    # general integers. CBC 2.10 lacks the last two and passes over them.
    for feature in ("cuts", "boundPropLevel", "nodeBoundProp"):
        options += [f"-{feature}", "off"]
    if limits.seconds is not None:
        options += ["-timeMode", "elapsed", "-seconds", f"{min(limits.seconds, 1e8):.3f}"]
    if limits.nodes is not None:
        options += ["-maxNodes", str(limits.nodes)]
    integers = [(name, v.value) for name, v in columns.items() if v.is_integer()]
    if limits.warm_start and integers:
        lines = (f"{i} {name} {value}\n" for i, (name, value) in enumerate(integers))
        (folder / "start.txt").write_text("".join(lines), encoding="ascii")
        options += ["-mipStart", "start.txt"]
    return options


def _run(command: list[str], folder: Path, limits: Limits) -> bool:
    """True if the clock or the user cut it short."""
    deadline = time.monotonic() + (float("inf") if limits.seconds is None else limits.seconds)
    asked_to_stop = False
    with (folder / "log.txt").open("wb") as log:
        # In a session of its own, CBC hears of Ctrl-C once, from us.
        process = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        while time.monotonic() < deadline + _PATIENCE:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL)
                break
            limits.report(*_progress(_log(folder)))
            if limits.interrupted() and not asked_to_stop:
                asked_to_stop, deadline = True, time.monotonic()
                process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
    finally:
        process.kill()
        process.wait()
    return time.monotonic() >= deadline


def _log(folder: Path) -> str:
    with (folder / "log.txt").open("rb") as log:
        log.seek(max(0, log.seek(0, os.SEEK_END) - 8000))
        return log.read().decode(errors="replace")


def _progress(log: str) -> tuple[float | None, float | None]:
    for pattern in _PROGRESS:
        if found := pattern.findall(log):
            best, bound = map(float, found[-1])
            return best if abs(best) < 1e40 else None, bound
    return None, None


def _result(folder: Path, columns: Columns, cut_short: bool) -> Result:
    verdict, *lines = (folder / "values.txt").read_text(errors="replace").splitlines() or [""]
    # Stopped while preprocessing, CBC may claim a proof that it does not have.
    if "infeasible" in verdict.lower():
        return Result("unknown" if cut_short else "infeasible")
    bound = _bound(_log(folder))
    if "no integer solution" in verdict or not verdict.startswith(("Optimal", "Stopped")):
        return Result("unknown", bound)
    try:
        objective, values = _exact_values((folder / "values.bin").read_bytes(), lines)
    except (struct.error, ValueError, IndexError):  # it was killed while writing
        return Result("unknown", bound)
    integers = (values.get(name, 0.0) for name, v in columns.items() if v.is_integer())
    if any(abs(number - round(number)) > 1e-5 for number in integers):
        return Result("unknown", bound)
    load_values(columns, values)
    if verdict.startswith("Optimal") and not cut_short:
        return Result("optimal", objective)
    return Result("feasible", bound)


def _exact_values(saved: bytes, lines: list[str]) -> tuple[float, dict[str, float]]:
    """The text has the names but only eight digits; the binary file has every digit."""
    rows, count, objective = struct.unpack_from("iid", saved)
    numbers = struct.unpack_from(f"{count}d", saved, struct.calcsize(f"iid{2 * rows}d"))
    fields = (line.removeprefix("**").split() for line in lines)
    return objective, {name: numbers[int(index)] for index, name, *_ in fields}


def _bound(log: str) -> float | None:
    """Stopped before its first node, CBC can print a bound that is false."""
    bound = re.search(r"^Lower bound: +(-?\d+(?:\.(\d+))?)$", log, re.MULTILINE)
    if not bound or not re.search(r"^Enumerated nodes: +[1-9]", log, re.MULTILINE):
        return None
    return float(bound[1]) - 10.0 ** -max(3, len(bound[2] or ""))  # it is rounded for printing
