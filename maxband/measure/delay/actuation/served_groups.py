"""Which phases of a `PhaseTable` serve which lane groups."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maxband.domain.demand.lane_groups import LaneGroup
from maxband.domain.timing.green import SAME_TIME
from maxband.measure.delay.actuation.phases import Flags, PhaseTable, phase_rows, rows_owned_by
from maxband.measure.delay.lane_group_graph import Rows
from maxband.measure.operation import Operation, phases_called_by


class Pairs(NamedTuple):
    """Lane groups in rising order, each paired with a phase.

    With `runs_on`, the group stays green through that phase's clearance, into its next phase.
    """

    groups: Rows
    phases: Rows
    runs_on: Flags


class ServedGroups(NamedTuple):
    """Which phases protect, permit and are called by each of some lane groups.

    `controllers` has the index of each group's controller.
    """

    protected: Pairs
    permissive: Pairs
    calling: Pairs
    is_never_stopped: Flags
    controllers: Rows

    def retimed(self, table: PhaseTable, controllers: Rows, retimed: PhaseTable) -> "ServedGroups":
        """Return the lane groups of the controllers that were taken from `table` for `retimed`."""
        groups, copies = rows_owned_by(self.controllers, controllers)

        def displacements(old_owners: Rows, new_owners: Rows) -> Rows:
            new_firsts = np.searchsorted(new_owners, np.arange(len(controllers)))
            moved: Rows = new_firsts - np.searchsorted(old_owners, controllers)
            return moved

        groups_moved = displacements(self.controllers, copies)
        phases_moved = displacements(table.controllers, retimed.controllers)

        def copied(pairs: Pairs) -> tuple[Rows, Rows]:
            rows, owners = rows_owned_by(self.controllers[pairs.groups], controllers)
            new_groups = pairs.groups[rows] + groups_moved[owners]
            return new_groups, pairs.phases[rows] + phases_moved[owners]

        indices = map(copied, (self.protected, self.permissive, self.calling))
        return _served(retimed, list(indices), self.is_never_stopped[groups], copies)


def served_groups(
    table: PhaseTable, operations: Sequence[Operation], groups: Sequence[LaneGroup]
) -> ServedGroups:
    """Pair lane groups with the phases in the table of these controllers."""
    junctions = {}
    for controller, rows in enumerate(phase_rows(operations)):
        for signal, _ in operations[controller].junctions:
            junctions[signal.name] = controller, signal, rows
    by_kind: list[list[tuple[int, int]]] = [[], [], []]
    never_stopped, controllers = [], []
    for index, group in enumerate(groups):
        controller, signal, rows = junctions[group.entry.signal]
        called = (name for each in group.movements for name in phases_called_by(signal, each))
        phase_names = (*signal.right_of_way(group.movements[0]), dict.fromkeys(called))
        for pairs, names in zip(by_kind, phase_names, strict=True):
            pairs += [(index, rows[name]) for name in names]
        never_stopped.append(signal.is_always_protected(group.movements[0]))
        controllers.append(controller)
    arrays = (np.array(pairs, dtype=np.intp).reshape(-1, 2) for pairs in by_kind)
    indices = [(each[:, 0], each[:, 1]) for each in arrays]
    is_never_stopped = np.array(never_stopped, dtype=bool)
    return _served(table, indices, is_never_stopped, np.array(controllers, dtype=np.intp))


def _served(
    table: PhaseTable, indices: list[tuple[Rows, Rows]], is_never_stopped: Flags, controllers: Rows
) -> ServedGroups:
    protected, permissive = (Pairs(*each, _runs_on(table, *each)) for each in indices[:2])
    calling = Pairs(*indices[2], np.zeros(len(indices[2][0]), dtype=bool))
    return ServedGroups(protected, permissive, calling, is_never_stopped, controllers)


def _runs_on(table: PhaseTable, groups: Rows, phases: Rows) -> Flags:
    """Tell, for each pair, whether another phase of its group starts as its own clears."""
    runs_on = np.zeros(len(groups), dtype=bool)
    starts, clearances = table.starts[phases], table.settings.clearances[phases]
    cleared = starts + table.greens[phases] + clearances + SAME_TIME
    cycles = table.cycles[table.controllers[phases]]
    for apart in range(1, np.bincount(groups).max(initial=0)):
        earlier = np.flatnonzero(groups[apart:] == groups[:-apart])
        for own, other in ((earlier, earlier + apart), (earlier + apart, earlier)):
            since_start = (cleared[own] - starts[other]) % cycles[own]
            runs_on[own] |= since_start < clearances[own] + 2 * SAME_TIME
    return runs_on
