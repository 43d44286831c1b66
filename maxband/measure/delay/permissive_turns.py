"""How many vehicles can turn through gaps in oncoming traffic."""

import numpy as np

from maxband.measure.delay.queues import Array, Service, StopLines

_CRITICAL_GAP = 6.0  # seconds: the shortest gap that a driver accepts
_CRITICAL_GAP_AT_SPEED = 9.0  # the same where the approach speed is known, fitted to SUMO
_FOLLOW_UP_TIME = 2.5  # seconds between vehicles that use the same gap

SNEAKERS = 2.0
"""Vehicles in each lane that finish a permissive turn as its green ends."""
SNEAKERS_AT_SPEED = 1.5
"""The same where the approach speed is known, fitted to SUMO."""


def permissive_capacity(
    oncoming_rate: Array, lanes: Array, service: Service, stop_lines: StopLines
) -> Array:
    """Return the vehicles that can make a permissive turn in each step.

    `oncoming_rate` is in vehicles a second. It and the result end in the axes (kinds, groups,
    steps), and `lanes` is (groups,).
    """
    critical_gap = np.where(stop_lines.running_time > 0, _CRITICAL_GAP_AT_SPEED, _CRITICAL_GAP)
    through_gaps = (
        turning_rate(oncoming_rate, critical_gap[:, None], _FOLLOW_UP_TIME)
        * stop_lines.step_length[:, None]
        * lanes[:, None]
    )
    through_gaps = np.minimum(through_gaps, stop_lines.saturation_flow[:, None])
    capacity: Array = service.permissive * through_gaps + service.sneakers * lanes[:, None]
    return capacity


def gap_flow_and_sneakers(oncoming_rate: float, is_at_speed: bool) -> tuple[float, float]:
    """Return what one lane turns across even traffic: each second, and as each green ends."""
    gap = _CRITICAL_GAP_AT_SPEED if is_at_speed else _CRITICAL_GAP
    rate = float(turning_rate(np.array(oncoming_rate), gap, _FOLLOW_UP_TIME))
    return rate, SNEAKERS_AT_SPEED if is_at_speed else SNEAKERS


def turning_rate(oncoming_rate: Array, critical_gap: float | Array, follow_up_time: float) -> Array:
    """Return the vehicles a second that can turn from one lane, across random arrivals."""
    flow = np.maximum(oncoming_rate, 1e-6)  # the formula divides by 0 at no flow
    rate: Array = flow * np.exp(-critical_gap * flow) / -np.expm1(-follow_up_time * flow)
    return rate
