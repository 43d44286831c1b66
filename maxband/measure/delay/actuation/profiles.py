"""Turns the times of actuated phases into the green profiles of their lane groups."""

import numpy as np

from maxband.measure.delay.actuation.likely_greens import PhaseTimes
from maxband.measure.delay.actuation.phases import PhaseTable
from maxband.measure.delay.actuation.served_groups import Pairs, ServedGroups
from maxband.measure.delay.green_profiles import START_UP_LOST_TIME, GreenProfiles
from maxband.measure.delay.queues import Array


class PhaseClock:
    """Places the phases of each controller in the steps of its lane groups' profiles.

    `first_barriers` says when each controller's first barrier starts in its profiles, and
    `repeats` how many of its cycles they cover. Both are (controllers,).
    """

    def __init__(
        self,
        table: PhaseTable,
        times: PhaseTimes,
        first_barriers: Array,
        repeats: Array,
        steps: int,
    ) -> None:
        self.step_lengths: Array = times.cycles * repeats / steps
        self._steps = steps
        self._table = table
        self._starts = times.starts + first_barriers[table.controllers]
        self._greens = times.greens
        self._steps_in_a_cycle = steps / repeats

    def green_profiles(self, served: ServedGroups) -> GreenProfiles:
        """Return what each lane group is shown in each kind of cycle."""
        group_count = len(served.controllers)

        def by_group(pairs: Pairs, shares: Array) -> Array:
            total = np.zeros((len(shares), group_count, self._steps))
            is_repeat = np.diff(pairs.groups, prepend=-1) == 0
            total[:, pairs.groups[~is_repeat]] = shares[:, ~is_repeat]
            for pair in np.flatnonzero(is_repeat):
                total[:, pairs.groups[pair]] += shares[:, pair]
            return np.minimum(total, 1, out=total)

        protected = by_group(served.protected, self.effective_greens(served.protected))
        permissive = by_group(served.permissive, self.effective_greens(served.permissive))
        displayed = by_group(served.protected, self._displayed(served.protected))
        displayed += by_group(served.permissive, self._displayed(served.permissive))
        protected[:, served.is_never_stopped] = displayed[:, served.is_never_stopped] = 1
        sneaking = by_group(served.permissive, self._just_after(served.permissive))
        return GreenProfiles(np.minimum(displayed, 1), protected, permissive, sneaking)

    def effective_greens(self, pairs: Pairs) -> Array:
        """Return how much of each step each pair's traffic flows: (kinds, pairs, steps)."""
        lateness = np.minimum(START_UP_LOST_TIME, self._table.settings.yellows[pairs.phases])
        return self._shares(pairs, self._starts[:, pairs.phases] + lateness, self._lengths(pairs))

    def _displayed(self, pairs: Pairs) -> Array:
        return self._shares(pairs, self._starts[:, pairs.phases], self._lengths(pairs))

    def _just_after(self, pairs: Pairs) -> Array:
        ends = (self._starts + self._greens)[:, pairs.phases]
        durations = np.broadcast_to(START_UP_LOST_TIME * ~pairs.runs_on, ends.shape)
        return self._shares(pairs, ends + START_UP_LOST_TIME, durations)

    def _lengths(self, pairs: Pairs) -> Array:
        clearances = self._table.settings.clearances[pairs.phases]
        lengths: Array = self._greens[:, pairs.phases] + clearances * pairs.runs_on
        return lengths

    def _shares(self, pairs: Pairs, starts: Array, durations: Array) -> Array:
        """Return the share of each step that lies in an interval which recurs in every cycle."""
        controllers = self._table.controllers[pairs.phases]
        step_lengths, period = self.step_lengths[controllers], self._steps_in_a_cycle[controllers]
        first = (starts / step_lengths % period)[..., None]
        length, period = (durations / step_lengths)[..., None], period[:, None]
        steps = np.arange(self._steps, dtype=float)
        since_start = (steps if (period == self._steps).all() else steps % period) - first
        since_start += period * (since_start <= -1)
        # The step in which an interval starts may also hold the end of the one before.
        shares = np.minimum(length - since_start, np.minimum(since_start + 1, 1))
        shares = np.maximum(shares, 0, out=shares)
        shares += np.maximum(length - period - since_start, 0) * (since_start < 0)
        return np.minimum(shares, 1, out=shares)
