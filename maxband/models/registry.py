"""The band models by name. Nothing outside this package asks for a model by its name."""

from collections.abc import Iterator
from dataclasses import replace

from maxband.common.errors import InputError, Problem
from maxband.domain.problem.band_model import BandModel, ModelProblem, Setting
from maxband.domain.problem.deck import Deck
from maxband.models import am_band, bandtop, maxband, multiband, od_band
from maxband.models.free_splits import free_split_problems, with_free_splits

MODELS: dict[str, type[BandModel]] = {}
DEFAULT_MODEL = maxband.Maxband.name


def register(model: type[BandModel]) -> None:
    """Make a model known to decks, commands and reports."""
    MODELS[model.name] = model


register(maxband.Maxband)
register(multiband.Multiband)
register(am_band.AmBand)
register(bandtop.Bandtop)
register(od_band.OdBand)


def all_settings() -> dict[str, Setting]:
    """Return the deck keys of all the models."""
    return {key: setting for model in MODELS.values() for key, setting in model.settings().items()}


def with_model(deck: Deck, name: str) -> Deck:
    """Return the deck under another model, or raise `InputError` if it lacks what that needs."""
    deck = replace(deck, model=MODELS[name].from_settings(deck.model_settings))
    errors = [problem for problem in model_problems(deck) if problem.is_error]
    if errors:
        raise InputError(Problem(deck.source, error.cause, error.remedy) for error in errors)
    return fitted_to_its_model(deck)


def fitted_to_its_model(deck: Deck) -> Deck:
    """Return the deck with the timing rules that depend on its model's bands: any free splits."""
    return with_free_splits(deck)


def model_problems(deck: Deck) -> Iterator[ModelProblem]:
    """Find where a deck and its model do not fit each other."""
    model = deck.model
    yield from model.check(deck)
    yield from free_split_problems(deck)
    if not model.has_link_bands and deck.model_settings["break_price"] != multiband.NEVER:
        cause = f"{model.name} has no link bands, so it does not use break_price."
        remedy = f"It is for {_names(with_link_bands=True)}."
        yield ModelProblem(("break_price",), cause, remedy, is_error=False)
    for index, route in enumerate(deck.routes):
        if not model.has_route_bands and (route.has_own_pace or route.ratio):
            cause = f"Route {route.name}: {model.name} measures its band, but does not widen it."
            remedy = f"Give --model {od_band.OdBand.name}."
            yield ModelProblem(("routes", index), cause, remedy, is_error=False)
    for index, artery in enumerate(deck.arteries):
        key = ("arteries", index)
        if artery.required_widths and (model.has_link_bands or artery.partition):
            cause = f"Artery {artery.name}: shortest_cycle_for needs one band from end to end."
            remedy = f"Use {_names(with_link_bands=False)}, with no partition."
            yield ModelProblem((*key, "shortest_cycle_for"), cause, remedy)
        links = [link for path in artery.paths for link in path.links]
        if not model.has_link_bands and any(link.weight or link.ratio for link in links):
            cause = f"Artery {artery.name}: {model.name} does not use its links' weights or ratios."
            remedy = f"They are for {_names(with_link_bands=True)}."
            yield ModelProblem((*key, "links"), cause, remedy, is_error=False)
    if model.has_route_bands and any(artery.partition for artery in deck.arteries):
        cause = f"{model.name} cannot time sections, since routes run across their breaks."
        yield ModelProblem(("model",), cause, "Use another model, or remove the partition.")


def _names(with_link_bands: bool) -> str:
    names = (name for name, model in MODELS.items() if model.has_link_bands == with_link_bands)
    return " or ".join(names)
