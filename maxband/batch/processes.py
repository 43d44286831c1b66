"""Worker processes on this machine. One that crashes or hangs costs only the deck that it had."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from maxband.batch.job import Job, Reply


class Processes:
    """Each thread that calls `run` takes an idle worker, or starts one."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        self._all: set[subprocess.Popen[bytes]] = set()
        self._lock = threading.Lock()
        self._closed = False

    def run(self, job: Job) -> Reply:
        worker, overdue = self._take(), threading.Event()
        assert worker.stdin and worker.stdout

        def give_up() -> None:
            overdue.set()
            _kill(worker)

        timer = threading.Timer(job.timeout or threading.TIMEOUT_MAX, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(job, worker.stdin)
            worker.stdin.flush()
            reply: Reply = pickle.load(worker.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._retire(worker)
            cause = f"Its process ended with status {worker.returncode}. Try `maxband solve` on it."
            if overdue.is_set():
                cause = f"It was stopped after {job.timeout:g} s. Give a longer --timeout."
            return Reply("no plan", (f"{job.source}: {cause}",))
        finally:
            timer.cancel()
        timer.join()
        if overdue.is_set():
            self._retire(worker)
        else:
            with self._lock:
                self._idle.append(worker)
        return reply

    def close(self) -> None:
        with self._lock:
            self._closed = True
            busy, idle, self._idle = self._all - set(self._idle), self._idle, []
        for worker in busy:
            _kill(worker)
        for worker in idle:
            self._retire(worker)

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise InterruptedError("The batch was stopped.")
            if self._idle:
                return self._idle.pop()
            worker = subprocess.Popen(
                [sys.executable, "-P", "-m", "maxband.batch.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={"OPENBLAS_NUM_THREADS": "1"} | dict(os.environ),
                start_new_session=True,  # so that its solver can be ended along with it
            )
            self._all.add(worker)
            return worker

    def _retire(self, worker: subprocess.Popen[bytes]) -> None:
        _kill(worker)
        with suppress(OSError), worker, self._lock:
            self._all.discard(worker)


def _kill(worker: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            worker.kill()
        elif worker.returncode is None:
            os.killpg(worker.pid, signal.SIGKILL)
