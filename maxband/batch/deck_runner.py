"""The steps for one deck of a batch: read it, have it solved, check its plan and save it."""

import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from maxband.batch.job import Job, Reply, Workers
from maxband.batch.listing import DeckFile
from maxband.batch.records import PlanRecords
from maxband.batch.results import result_of
from maxband.batch.settings import BatchSettings
from maxband.batch.thresholds import regressions
from maxband.common.errors import InputError, input_error, messages_of
from maxband.domain.results.batch import DeckResult
from maxband.domain.results.plan import Plan, band_width
from maxband.input.plan_file import parse_plan, read_plan
from maxband.input.text import read_bytes, text_of
from maxband.output.files import make_folder, write_whole


class _SavedPlan(NamedTuple):
    """The plan that an earlier run left in the output folder."""

    path: Path
    content: bytes
    plan: Plan


class _BaselineCheck(NamedTuple):
    """What the comparison with the baseline found."""

    regressions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    keep_saved_plan: bool = False


class DeckRunner:
    """Takes decks through their steps. Several threads may use one at the same time."""

    def __init__(self, settings: BatchSettings, workers: Workers) -> None:
        self._settings = settings
        self._workers = workers
        layout_path = settings.load_options.get("layout")
        self._layout = read_bytes(layout_path) if layout_path else None
        self._records = PlanRecords(settings.output)

    def run(self, deck: DeckFile) -> DeckResult:
        """Return the deck's result. Any error becomes that result, so the batch goes on."""
        started = time.monotonic()
        try:
            result = self._solve_and_check(deck)
        except Exception as error:
            messages = messages_of(error)
            result = DeckResult(deck=str(deck.path), result=result_of(error), messages=messages)
        return replace(result, seconds=round(time.monotonic() - started, 2))

    def _solve_and_check(self, deck: DeckFile) -> DeckResult:
        job = self._job_for(deck)
        target = self._settings.output / deck.plan
        saved = self._read_saved_plan(deck, target)
        earlier_reply = self._up_to_date_reply(deck, job, saved)
        reply = earlier_reply or self._workers.run(job)
        if not reply.plan:
            return DeckResult(deck=job.source, result=reply.result, messages=reply.messages)

        if saved and saved.content == reply.plan:
            plan = saved.plan
        else:
            plan = parse_plan(reply.plan.decode(), target)
        baseline = self._check_baseline(deck, plan, saved)
        if not earlier_reply and not baseline.keep_saved_plan:
            make_folder(target.parent)
            write_whole(target, reply.plan)
            self._records.write(deck, job, reply)

        misses = (*self._settings.thresholds.misses(plan), *baseline.regressions)
        return DeckResult(
            deck=job.source,
            result="missed" if misses else "passed",
            messages=tuple(f"{job.source}: {message}" for message in (*misses, *baseline.notes)),
            warnings=(*reply.messages, *plan.warnings),
            up_to_date=earlier_reply is not None,
            plan=None if baseline.keep_saved_plan else str(target),
            status=plan.status,
            cycle=max(artery.cycle for artery in plan.arteries),
            least_band=round(min(map(band_width, plan.bands)), 4),
            gap=plan.gap,
            delay=plan.estimate.delay if plan.estimate else None,
            stops=plan.estimate.stops if plan.estimate else None,
        )

    def _job_for(self, deck: DeckFile) -> Job:
        return Job(
            source=str(deck.path),
            content=read_bytes(deck.path),
            layout=self._layout,
            load_options=self._settings.load_options,
            solve_options=self._settings.solve_options,
            timeout=self._settings.timeout,
            retimes=self._settings.retimes,
        )

    def _read_saved_plan(self, deck: DeckFile, target: Path) -> _SavedPlan | None:
        """Read the file that the new plan would replace. It must be a plan of the same deck."""
        if not target.exists():
            return None
        remedy = "Move it, or give another --output."
        other_deck = self._records.other_deck_with_plan(deck)
        if other_deck:
            cause = f"It is the plan of {other_deck}, not of {deck.path}."
            raise input_error(target, cause, remedy)
        try:
            content = read_bytes(target)
            plan = parse_plan(text_of(content, target, warnings=[]), target)
        except InputError as error:
            cause = "A plan would replace this file, which is not a plan."
            raise input_error(target, cause, remedy) from error
        return _SavedPlan(target, content, plan)

    def _up_to_date_reply(self, deck: DeckFile, job: Job, saved: _SavedPlan | None) -> Reply | None:
        if not self._settings.skip_up_to_date or saved is None:
            return None
        if self._settings.thresholds.gap_miss(saved.plan):
            return None  # that search ran out of time, and a new one may get further
        return self._records.saved_reply(deck, job, saved.content)

    def _check_baseline(
        self, deck: DeckFile, plan: Plan, saved: _SavedPlan | None
    ) -> _BaselineCheck:
        folder = self._settings.thresholds.baseline
        if folder is None:
            return _BaselineCheck()
        path = folder / deck.plan
        if not path.exists():
            return _BaselineCheck(notes=(f"There is no saved plan {path} to compare it with.",))
        if saved and saved.path.samefile(path):
            found = tuple(regressions(plan, saved.plan))
            # A worse plan must not replace the baseline that it is compared with.
            return _BaselineCheck(found, keep_saved_plan=bool(found))
        return _BaselineCheck(tuple(regressions(plan, read_plan(path))))
