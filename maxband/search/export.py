"""The model behind a plan, as text for another solver."""

from pyomo.core import ConcreteModel, Objective

from maxband.domain.cycles import spans_of
from maxband.domain.deck import Deck
from maxband.domain.parts import parts_of
from maxband.domain.plan import Plan
from maxband.matgen.formulation import formulate
from maxband.mpcode.model_file import lp_text, mps_text


def model_text(deck: Deck, plan: Plan, suffix: str) -> str:
    """The plan's bands at the plan's cycle, or its span of cycles. It minimises minus the width."""
    kept = {band.name for band in plan.bands if not band.given_up}
    cycles = {artery.name: artery.cycle for artery in plan.arteries}
    whole = ConcreteModel(name="maxband")
    widths = []
    for number, part in enumerate(parts_of(deck), 1):
        cycle = cycles[part.arteries[0].name]
        span = next(span for span in spans_of(part) if span.cycles[-1] >= cycle - 1e-6)
        model = formulate(part, span, kept)
        model.round_offsets()
        model.program.model.aim.deactivate()
        whole.add_component(f"part{number}", model.program.model)
        widths.append(model.weighted_width)
    whole.minus_weighted_width = Objective(expr=-sum(widths))
    return mps_text(whole) if suffix == ".mps" else lp_text(whole)
