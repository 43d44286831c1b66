"""A band that is too narrow to drive is called that."""

import maxband

from support.decks import load, solve, street


def narrow_street(**settings):
    # The middle link's round trip is half a cycle, which leaves 2 s each way of the 17 s greens.
    return street([17] * 4, [300, 150, 300], **settings)


def warning_of(plan):
    return next((each for each in plan.warnings if each.startswith("Too narrow")), None)


def test_the_warning_names_the_widths_and_an_option_that_helps():
    warning = warning_of(solve(narrow_street()))
    assert "Main EB (2.0 s), Main WB (2.0 s)" in warning
    assert "`--section-band 15`" in warning
    helped = solve(narrow_street(), section_band=15)
    assert ([band.width for band in helped.bands], warning_of(helped)) == ([17] * 4, None)


def test_link_bands_are_told_of_breaks_and_short_streets_of_splits():
    assert "--break-price" in warning_of(solve(narrow_street(model="multiband", weight_power=0)))
    warning = warning_of(solve(street([17, 17], [150])))
    assert "--splits free" in warning
    assert "--section-band" not in warning


def test_compare_tries_sections_only_where_they_may_help():
    comparison = maxband.compare(load(narrow_street()))
    assert comparison.recommended == "maxband, sections of 15 s"
    wide = maxband.compare(load(street([30] * 4, [300] * 3)))
    assert [each.name for each in wide.plans] == ["maxband"]
