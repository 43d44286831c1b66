"""MULTIBAND and AM-BAND: the bands of successive links lie about one progression line."""

from collections.abc import Collection, Mapping

from maxband.domain.aims import Aims
from maxband.matgen.bands import BandModel
from maxband.matgen.program import Linear, Program, extent


def follow_one_line(
    program: Program,
    aims: Aims,
    bands: Mapping[str, BandModel],
    asymmetry: float,
    included: Collection[str],
    optional: Collection[str],
) -> dict[str, Linear]:
    """Returns, for each joint, 1 or a binary that is 0 where the line breaks."""
    ahead = {}
    for name, band in bands.items() if aims.joints else ():
        with program.placing(aims.paths[name]):
            ahead[name] = _half_ahead(program, band, asymmetry)
    unbroken = {}
    for joint in (joint for joint in aims.joints if joint.name in included):
        before, after = bands[joint.before], bands[joint.after]
        with program.placing(aims.paths[joint.after]):
            holds = program.binary("line_holds") if joint.name in optional else 1
        unbroken[joint.name] = holds
        program.require("line_needs_its_bands", holds <= before.kept, holds <= after.kept)
        if (
            before.passings
            and after.passings
            and before.passings[-1].stop == after.passings[0].stop
        ):
            arrives = before.passings[-1].front + ahead[joint.before]
            jump = after.passings[0].front + ahead[joint.after] - arrives
            low, high = extent(jump)
            program.require("one_line", jump >= low * (1 - holds), jump <= high * (1 - holds))
    return unbroken


def _half_ahead(program: Program, band: BandModel, asymmetry: float) -> Linear:
    """The part of the band that runs ahead of the line."""
    if asymmetry == 1:
        return band.width / 2
    half = program.number("half_ahead", 0, band.width.ub)
    behind = band.width - half
    program.require("halves_within_ratio", half <= asymmetry * behind, behind <= asymmetry * half)
    return half
