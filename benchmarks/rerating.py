"""Re-rating a portfolio as one job on the production stack, against a bare read of its readings.

Run from the repository's root, on Linux: python -m benchmarks.rerating [STRUCTURES]
"""

import os
import random
import signal
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory

import psycopg
import requests

from deploy.local_stack import Stack, local_stack

from . import mixed_portfolio, synthetic
from .scratch import in_process, manager, peak_megabytes

GREATEST_RATIO, GREATEST_MEGABYTES, GREATEST_GROWTH = 10, 500, 12
ROUNDS = 3
USERS, PAUSE_SECONDS = 50, (1, 5)
STRUCTURES_AN_UPLOAD = 1000


def fill(numbers: range, tables: Callable[[range], dict[str, bytes]]) -> list[int]:
    """Import these structures, and give their keys."""
    from inspections import services
    from inspections.importing.files import Upload
    from inspections.importing.mapping import Options

    services.INLINE_BYTES = sys.maxsize  # no job: the workers are for the measurement
    keys = []
    for start in range(0, len(numbers), STRUCTURES_AN_UPLOAD):
        made = tables(numbers[start : start + STRUCTURES_AN_UPLOAD])
        survey = services.upload(manager(), [Upload(*each) for each in made.items()], Options())
        services.confirm(manager(), survey)
        keys += survey.structures.values_list("pk", flat=True)
    return sorted(keys)


def log_in() -> str:
    from django.test import Client

    client = Client()
    client.force_login(manager())
    return client.session.session_key or ""


def rerate(keys: list[int], probabilities: bool = False) -> float:
    """Seconds from submitting the job to its end."""
    from assessment.services import start_assessment

    job = start_assessment(manager(), keys, probabilities=probabilities)
    while job.is_open:
        time.sleep(0.5)
        job.refresh_from_db(fields=["status", "error", "finished"])
    assert job.status == "done" and job.finished, job.error
    assert job.runs.exclude(rating="").filter(latest_of__isnull=False).count() == len(keys)
    return (job.finished - job.created).total_seconds()


def bare_read(url: str, keep: bool = True) -> tuple[int, float]:
    """Rows and seconds. Letting the rows go as they come spares the read its memory."""
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("VACUUM ANALYZE")
        start = time.perf_counter()
        cursor = connection.execute("SELECT * FROM inspections_reading")
        batches = [cursor.fetchall()] if keep else iter(lambda: cursor.fetchmany(2000), [])
        return sum(map(len, batches)), time.perf_counter() - start


def visit(
    stack: Stack, session: str, keys: list[int], seed: int, run: Future[float]
) -> list[tuple[bool, float]]:
    """One user's pages while the run lasts, each with whether it came and how long it took."""
    draw, browser, timed = random.Random(seed), requests.Session(), []
    browser.trust_env, browser.verify = False, str(stack.certificate)
    while not run.done():
        time.sleep(draw.uniform(*PAUSE_SECONDS))
        page = draw.choice(["/", "/structures/?sort=score", f"/structures/{draw.choice(keys)}/"])
        start = time.perf_counter()
        answer = browser.get(
            stack.url + page, cookies={"sessionid": session}, allow_redirects=False, timeout=120
        )
        timed.append((answer.status_code == 200, time.perf_counter() - start))
    return timed


def under_load(stack: Stack, keys: list[int], bare: float) -> int:
    """The whole run again among users. Gives the number of errors that they met."""
    session = in_process(log_in)
    with ThreadPoolExecutor(USERS + 1) as pool:
        run = pool.submit(in_process, rerate, keys)
        visits = [pool.submit(visit, stack, session, keys, seed, run) for seed in range(USERS)]
    pages = [page for each in visits for page in each.result()]
    errors = sum(not ok for ok, _seconds in pages)
    slow = quantiles((seconds for _ok, seconds in pages), n=20)[-1]
    print(f"{USERS} users: {len(pages)} pages, {errors} errors, 95th percentile {slow:.2f} s")
    print(f"  the run among them: {run.result():.1f} s, {run.result() / bare:.1f}× the bare read")
    return errors


def workers_peak(stack: Stack) -> float:
    process = stack.services["worker"].process
    assert process
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    return max(map(peak_megabytes, [process.pid, *children]))


def down_to_one_worker(stack: Stack) -> None:
    worker = stack.services["worker"]
    worker.stop()
    worker.log.unlink()
    worker.command = [*worker.command, "--concurrency=1"]
    worker.start()


def fastest(keys: list[int]) -> float:
    return min(in_process(rerate, keys) for _round in range(ROUNDS))


def measure(stack: Stack, size: int) -> int:
    keys = in_process(fill, range(size), synthetic.tables)
    url, rounds = stack.environment["DATABASE_URL"], []
    for _round in range(ROUNDS):  # in turns, since the machine's speed drifts
        (readings, read), (_rows, lean) = (in_process(bare_read, url, k) for k in (True, False))
        rounds.append((read, lean, run := in_process(rerate, keys)))
        print(f"{readings:,} readings: read {read:.1f} s, or {lean:.1f} s unkept; run {run:.1f} s")
    (bare, lean, whole), tenth = map(min, zip(*rounds, strict=True)), keys[: size // 10]
    print(f"{size:,} structures, two workers: {whole / bare:.1f}× (at most {GREATEST_RATIO})")
    print(f"  against the read that keeps no rows: {whole / lean:.1f}×")
    two = fastest(tenth)
    print(f"a tenth: {two:.1f} s; the whole is {whole / two:.1f}× (at most {GREATEST_GROWTH})")
    errors = under_load(stack, keys, bare)
    print(f"a tenth with probabilities: {in_process(rerate, tenth, True) / two:.1f}× without")
    mixed = in_process(fill, range(size, size + len(tenth)), mixed_portfolio.tables)
    print(f"a tenth of a mixed portfolio: {fastest(mixed) / two:.2f}× the plain tenth")
    peak = workers_peak(stack)
    down_to_one_worker(stack)
    one = in_process(rerate, keys)
    print(f"one worker: {one:.1f} s, {one / whole:.2f}× two, {one / bare:.1f}× the bare read")
    peak = max(peak, workers_peak(stack))
    print(f"a worker's peak: {peak:.0f} MB (under {GREATEST_MEGABYTES})")
    slow = whole / bare > GREATEST_RATIO or whole / two > GREATEST_GROWTH
    return slow or peak >= GREATEST_MEGABYTES or errors > 0


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the stack is stopped too
    with TemporaryDirectory() as folder, local_stack(Path(folder)) as stack:
        os.environ.update(stack.environment, DJANGO_SETTINGS_MODULE="naijiu.settings")
        return measure(stack, int(sys.argv[1]) if sys.argv[1:] else 10_000)


if __name__ == "__main__":
    sys.exit(main())
