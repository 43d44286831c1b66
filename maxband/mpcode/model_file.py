"""Pyomo models as LP and MPS files, and solved values back into them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any

from pyomo.repn.plugins.lp_writer import LPWriter

_WRITING = Lock()  # Pyomo's writer keeps global state

Columns = Mapping[str, Any]
"""The variables of a model, by the names that a file gives them."""


@contextmanager
def lp_file(model: Any) -> Iterator[tuple[Path, Columns]]:
    """The model as a file in a scratch folder, which lasts as long as the block."""
    with TemporaryDirectory(prefix="maxband-") as folder:
        path = Path(folder) / "model.lp"
        with _WRITING, path.open("w", encoding="ascii") as stream:
            symbols = LPWriter().write(model, stream).symbol_map.bySymbol
        yield path, {name: part for name, part in symbols.items() if part.is_variable_type()}


def load_values(columns: Columns, values: Mapping[str, float]) -> None:
    """Solvers leave out zeros, and return 8.999999 for 9."""
    for name, variable in columns.items():
        value = values.get(name, 0.0)
        variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)


def lp_text(model: Any) -> str:
    stream = StringIO()
    LPWriter().write(model, stream, symbolic_solver_labels=True)
    return stream.getvalue()


def mps_text(model: Any) -> str:
    from pyomo.repn.plugins.mps import ProblemWriter_mps

    # Minimising is the default of MPS, and some readers refuse a section that says so.
    options = {"symbolic_solver_labels": True, "skip_objective_sense": True}
    with TemporaryDirectory(prefix="maxband-") as folder:
        path = Path(folder) / "model.mps"
        ProblemWriter_mps(int_marker=True)(model, str(path), lambda capability: False, options)
        return path.read_text(encoding="ascii")
