"""The kinds of traffic for which a simulation gives figures."""

from maxband.domain.network.roads import entry_of
from maxband.domain.problem.deck import Deck
from maxband.simulation.trips import Trip

_ALL_TRAFFIC, _MAIN_STREET, _SIDE_STREETS = "All traffic", "Main street", "Side streets"


class TripGroups:
    """The trip groups of a deck. `names` has them in the order of the report, all traffic first."""

    def __init__(self, deck: Deck) -> None:
        self._artery_entries = deck.traffic.artery_entries
        self._path_names = {path.movements: name for name, path in deck.paths.items()}
        self.names = [_ALL_TRAFFIC, _MAIN_STREET, _SIDE_STREETS]
        self.names += [_end_to_end_group(name) for name in deck.paths]
        self.names += [_route_group(route.name) for route in deck.routes if not route.has_own_pace]

    def names_for(self, trip: Trip) -> list[str]:
        """List the groups to which a trip belongs."""
        enters_on_artery = entry_of(trip.movements[0]) in self._artery_entries
        names = [_ALL_TRAFFIC, _MAIN_STREET if enters_on_artery else _SIDE_STREETS]
        if trip.route:
            names.append(_route_group(trip.route))
        elif path_name := self._path_names.get(trip.movements):
            names.append(_end_to_end_group(path_name))
        return names


def _route_group(route_name: str) -> str:
    return f"Route {route_name}"


def _end_to_end_group(path_name: str) -> str:
    return f"{path_name}, end to end"
