"""Offsets in whole steps of the deck's resolution."""

from collections.abc import Collection, Sequence

from maxband.matgen.loops import Tie, whole_number
from maxband.matgen.program import Linear, Program


def round_offsets(
    program: Program, tree: Sequence[Tie], steps_in_cycle: int, controllers: Collection[str]
) -> list[tuple[str, str, Linear]]:
    """Put these controllers whole steps apart. Returns each pair and the steps between them.

    Each is measured from its nearest such ancestor in the tree, which keeps the rows short.
    """
    offsets: dict[str, Linear] = {}
    ancestors: dict[str, str] = {}
    latest = None
    pairs = []
    for tie in tree:
        if tie.earlier not in offsets:
            offsets[tie.earlier], latest = 0, None
            if tie.earlier in controllers:
                ancestors[tie.earlier] = tie.earlier
        offsets[tie.later] = offsets[tie.earlier] + tie.shift * steps_in_cycle
        if tie.earlier in ancestors:
            ancestors[tie.later] = ancestors[tie.earlier]
        if tie.later in controllers:
            base = ancestors.get(tie.later, latest)
            if base is not None:
                apart = (
                    tie.shift * steps_in_cycle
                    if base == tie.earlier
                    else offsets[tie.later] - offsets[base]
                )
                with program.placing(tie.later):
                    steps = whole_number(program, "offset_steps", apart)
                program.require("offset_is_round", apart == steps)
                pairs.append((base, tie.later, steps))
            ancestors[tie.later] = latest = tie.later
    return pairs
