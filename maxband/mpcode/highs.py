"""HiGHS, in this process.

It is driven through highspy, not Pyomo's wrapper, which captures the process's output and has no
public way to report progress or to keep the best solution on Ctrl-C.
"""

import math
from typing import Any

import highspy

from maxband.mpcode.model_file import Columns, load_values, lp_file
from maxband.mpcode.protocol import ABSOLUTE_GAP, Limits, Result, SolverError

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kUnknown)


class Highs:
    thread_safe = True

    def solve(self, model: Any, limits: Limits) -> Result:
        highs = highspy.Highs()
        _configure(highs, limits)
        with lp_file(model) as (path, columns):
            if highs.readModel(str(path)) == highspy.HighsStatus.kError:
                raise SolverError("HiGHS could not read the model.")
        names = highs.getLp().col_names_
        if limits.warm_start:
            _start_from_current_values(highs, names, columns)
        highs.cbMipInterrupt.subscribe(lambda event: _poll(event, limits))
        highs.run()

        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
            return Result("infeasible")
        if status != _Status.kOptimal and status not in _STOPPED:
            raise SolverError(f"HiGHS failed: {highs.modelStatusToString(status)}.")
        bound = _finite(info.mip_dual_bound) if info.mip_node_count >= 0 else None
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Result("unknown", bound)
        load_values(columns, dict(zip(names, highs.getSolution().col_value, strict=True)))
        if status == _Status.kOptimal:
            return Result("optimal", info.objective_function_value)
        return Result("feasible", bound)


def _configure(highs: Any, limits: Limits) -> None:
    options = {
        "output_flag": False,
        "parallel": "off",  # its threads race, and then choose among equal solutions at random
        "mip_rel_gap": 0.0,
        "mip_abs_gap": ABSOLUTE_GAP,
        "time_limit": limits.seconds,
        "mip_max_nodes": limits.nodes,
    }
    if limits.nodes:  # these heuristics run searches of their own, which the limit does not count
        searches = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
        options |= {f"mip_heuristic_run_{name}": False for name in searches}
        # Restarts and strong branching pay only in a long search.
        options |= {"mip_allow_restart": False, "mip_detect_symmetry": False}
        options |= {"mip_pscost_minreliable": 0}
    for name, value in options.items():
        if value is not None and highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverError(f"HiGHS refused the option {name} = {value}.")


def _start_from_current_values(highs: Any, names: list[str], columns: Columns) -> None:
    known = {
        index: float(columns[name].value)
        for index, name in enumerate(names)
        if name in columns and columns[name].is_integer() and columns[name].value is not None
    }
    if known:
        highs.setSolution(len(known), list(known), list(known.values()))


def _poll(event: Any, limits: Limits) -> None:
    limits.report(_finite(event.data_out.mip_primal_bound), _finite(event.data_out.mip_dual_bound))
    if limits.interrupted():
        event.interrupt()


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
