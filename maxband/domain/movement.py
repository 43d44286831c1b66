"""Names of movements: a direction of travel and a turn, as in EBT, NBL or SWR."""

from collections.abc import Container

COMPASS = ("NB", "NE", "EB", "SE", "SB", "SW", "WB", "NW")
STREETS = {"EW": ("EB", "WB"), "NS": ("NB", "SB"), "NESW": ("NE", "SW"), "NWSE": ("NW", "SE")}
MOVEMENTS = tuple(
    direction + turn for street in STREETS.values() for direction in street for turn in "LTR"
)


def approach(movement: str) -> str:
    return movement[:2]


def turn(movement: str) -> str:
    return movement[2:]


def clockwise(direction: str, quarters: int = 1) -> str:
    return COMPASS[(COMPASS.index(direction) + 2 * quarters) % len(COMPASS)]


def opposite(direction: str) -> str:
    return clockwise(direction, 2)


def street_of(movement: str) -> str:
    return next(name for name, ways in STREETS.items() if approach(movement) in ways)


def carrier(movement: str, protected: Container[str]) -> str | None:
    """The movement whose green this one uses: itself, its through, or a T-junction stem's turn."""
    if movement in protected:
        return movement
    if turn(movement) == "T":
        return None
    neighbours = (approach(movement) + other for other in "TLR")
    return next((other for other in neighbours if other in protected), None)
