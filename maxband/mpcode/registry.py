"""Finding a solver by name."""

from maxband.mpcode.protocol import Solver, SolverError

ENTRY_POINT_GROUP = "maxband.solvers"


def solver_named(name: str) -> Solver:
    # Each import is slow, or needs an extra, so only the chosen one is made.
    if name == "highs":
        try:
            from maxband.mpcode.highs import Highs
        except ImportError as error:
            remedy = "Run `pip install highspy`, or choose another solver."
            raise SolverError(f"HiGHS did not load: {error}.", remedy) from error

        return Highs()
    if name == "cbc":
        from maxband.mpcode.cbc import Cbc

        return Cbc()
    from importlib.metadata import entry_points

    plugins = entry_points(group=ENTRY_POINT_GROUP)
    if name not in plugins.names:
        known = ", ".join(["highs", "cbc", *sorted(plugins.names)])
        raise SolverError(f"There is no solver named {name!r}.", f"Choose from: {known}.")
    try:
        solver: Solver = plugins[name].load()()
    except (ImportError, AttributeError) as error:
        raise SolverError(f"The solver {name!r} did not load: {error}.", "Reinstall it.") from error
    return solver
