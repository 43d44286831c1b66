"""The phase that serves a movement: its clearances, its minimum green and its demand."""

from collections.abc import Collection, Mapping

from maxband.domain.controller import Phase, Split
from maxband.domain.movement import approach, carrier, turn
from maxband.input.rings import IDLE
from maxband.input.schema import EVERY_MOVEMENT, DeckEntry, SignalEntry

DEFAULT_YELLOW = 4.0
DEFAULT_ALL_RED = 1.0
DEFAULT_MIN_GREEN = 5.0
_LEAST_GREEN = 1.0  # even a split that the deck gives must leave some green


def make_phase(
    name: str, split: Split | None, names: Collection[str], signal: SignalEntry, deck: DeckEntry
) -> Phase:
    """`name` is the movement served, and `names` are all of the signal's phases."""
    if name.startswith(IDLE):
        return Phase(name, split=split)
    yellow = _setting(signal.yellow, name, deck.yellow)
    all_red = _setting(signal.all_red, name, deck.all_red)
    min_green = _setting(signal.min_green, name, deck.min_green)
    advised = DEFAULT_MIN_GREEN if min_green is None else min_green
    held = advised if split is None else min_green or 0.0
    # Pedestrians cross beside the through traffic, or beside the turns of a T-junction's stem.
    walks = turn(name) == "T" or approach(name) + "T" not in names
    crossing = signal.pedestrian_time.get(EVERY_MOVEMENT, 0.0) if walks else 0.0
    return Phase(
        name,
        yellow=DEFAULT_YELLOW if yellow is None else yellow,
        all_red=DEFAULT_ALL_RED if all_red is None else all_red,
        min_green=max(_LEAST_GREEN, held, signal.pedestrian_time.get(name, crossing)),
        advised_green=advised,
        split=split,
        flow_ratio=_flow_ratio(name, names, signal, deck),
        yellow_given=yellow is not None,
        all_red_given=all_red is not None,
    )


def _setting(by_movement: Mapping[str, float], movement: str, deck: float | None) -> float | None:
    return by_movement.get(movement, by_movement.get(EVERY_MOVEMENT, deck))


def _flow_ratio(name: str, names: Collection[str], signal: SignalEntry, deck: DeckEntry) -> float:
    """That of the busiest lane group. A turn with no lane of its own joins the phase's."""
    groups: dict[str, float] = {}
    for movement, volume in signal.volumes.items():
        if carrier(movement, names) == name:
            group = movement if signal.lanes.get(movement, 1) else name
            groups[group] = groups.get(group, 0.0) + volume

    def saturation_flow(group: str) -> float:
        per_lane = _setting(signal.saturation_flow, group, None) or deck.saturation_flow
        return per_lane * max(1, signal.lanes.get(group, 1))

    return max((volume / saturation_flow(group) for group, volume in groups.items()), default=0.0)
