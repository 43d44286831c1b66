"""Input past the limits is refused, in a process that is capped in memory and processor time."""

import json
import resource
import subprocess
import sys

import pytest

from support import random_decks, synchro
from support.decks import ROOT, load, problems, street

HEAD = "units: us\ncycle: 90\nspeed: 30\n"
SHEET = "Name,Distance,EBT split\n"
CARDS = (ROOT / "tests/released/cards-1.crd").read_text()


def doubling(first, each):
    return (
        HEAD
        + f"a0: &a0 {first}\n"
        + "".join(f"a{i + 1}: &a{i + 1} {each.format(i)}\n" for i in range(60))
    )


def long_street(count, artery=(), **settings):
    deck = random_decks.realistic(1, count, **settings)
    deck["arteries"][0] |= dict(artery)
    return json.dumps(deck)


TOO_MUCH = {
    "500,000 values": lambda: doubling("[x, x]", "[*a{0}, *a{0}]"),
    "aliases expanded": lambda: doubling("{x: 1}", "{{<<: [*a{0}, *a{0}]}}"),
    "nested over 300": lambda: HEAD + "signals: " + "[" * 1_000_000,
    "refers to itself": lambda: HEAD + "signals: &a [*a]",
    "8,000,000": lambda: HEAD + "signals: [" + "a," * 4_000_000 + "]",
    "characters in one value": lambda: HEAD + "name: " + "9" * 1_000_000,
    "5,001 signals": lambda: long_street(5001),
    "59001 multiples": lambda: long_street(3, cycle=[10, 600], cycle_step=0.01, resolution=0.01),
    "their product": lambda: long_street(200, cycle=[60, 250], cycle_step=0.1, resolution=0.1),
    "50,000 sections": lambda: long_street(300, {"partition": {"size": [2, 300]}}),
    "rows of signals": lambda: SHEET + "A,100,50%\n" * 100_000,
    "columns": lambda: "Name,Distance" + ",x" * 100_000 + "\nA\n",
    "cards": lambda: CARDS + "JUNK\n" * 200_000,
    "stopped at 100 errors": lambda: CARDS + "JUNK\n" * 90_000,
    "lines": lambda: synchro.text() + "\r" * 30_000_000,
}


def capped(path):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    command = [sys.executable, "-m", "maxband", "check", path]
    ended = subprocess.run(command, preexec_fn=cap, capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stdout) == (2, "")
    return ended.stderr.splitlines()[-1]


@pytest.mark.parametrize("message", TOO_MUCH)
def test_too_much_is_refused(message, tmp_path):
    (tmp_path / "deck").write_text(TOO_MUCH[message]())
    assert message in capped(tmp_path / "deck")


def test_a_file_with_no_end_is_refused():
    assert "limit of 64 MB" in capped("/dev/zero")


def test_the_limits_themselves_are_allowed():
    assert len(load(long_street(2000, cycle=100)).signals) == 2000
    assert load(street([30, 30], [300], name="x" * 2000)).name == "x" * 2000
    assert "2,001 characters" in problems(street([30, 30], [300], name="x" * 2001))[0].cause


def test_one_slip_that_many_signals_merge_is_one_error():
    signals = "".join(f"  S{i}: {{<<: *s}}\n" for i in range(120))
    found = problems(f"{HEAD}signals:\n  A: &s {{cycle: free, cycle: free}}\n{signals}")
    assert [problem.cause[:19] for problem in found] == [
        "arteries is missing",
        "'cycle' is repeated",
    ]


def test_each_signal_may_merge_the_one_before():
    signals = "".join(f"  S{i + 1}: &s{i + 1} {{<<: *s{i}}}\n" for i in range(200))
    names = ", ".join(f"S{i}" for i in range(201))
    artery = f"[{{name: M, direction: EB, signals: [{names}], distances: {[300] * 200}}}]"
    first = "  S0: &s0 {splits: {EBT: 50%, WBT: 50%}}\n"
    assert len(load(f"{HEAD}signals:\n{first}{signals}arteries: {artery}").signals) == 201
