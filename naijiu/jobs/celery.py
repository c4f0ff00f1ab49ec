"""The Celery application: `naijiu worker`, or `celery -A naijiu.jobs.celery worker`."""

import gc
import logging
import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from kombu.exceptions import OperationalError

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "naijiu.settings")

logger = logging.getLogger(__name__)
app = Celery("naijiu", broker=settings.REDIS_URL)
app.conf.update(
    task_ignore_result=True,
    task_default_queue="naijiu",
    worker_prefetch_multiplier=1,
    broker_connection_retry_on_startup=True,
    broker_transport_options={"socket_connect_timeout": 2, "max_retries": 1},
    beat_scheduler="celery.beat:Scheduler",  # in memory: a sweep need not know when it last ran
    beat_schedule={
        "send lost jobs": {
            "task": "naijiu.send_lost",
            "schedule": settings.JOB_LEASE_SECONDS / 4,
            "options": {"expires": settings.JOB_LEASE_SECONDS},
        }
    },
)


def send(task: Any, pk: int, *more: int, **options: Any) -> bool:
    """A message about a job. False if Redis does not answer: no job depends on a message."""
    try:
        task.apply_async((pk, *more), retry=False, **options)
    except OperationalError as error:
        logger.warning("Redis did not take %s for job %s: %s", task.name, pk, error)
        return False
    return True


@signals.setup_logging.connect
def keep_logging(**kwargs: Any) -> None:
    """With a receiver here, Celery leaves Django's logging as it is."""


@signals.worker_process_init.connect
def collect_less_often(**kwargs: Any) -> None:
    """A job makes millions of short-lived records, and Python's defaults keep searching them."""
    gc.freeze()
    gc.set_threshold(5000)


@app.task(name="naijiu.run_job")
def run(pk: int) -> None:
    from .runner import run_job  # Celery loads this module before Django's models

    run_job(pk)


@app.task(name="naijiu.help_with")
def assist(pk: int, attempt: int) -> None:
    from .sharing import help_with

    help_with(pk, attempt)


@app.task(name="naijiu.send_lost")
def sweep() -> None:
    from .worker import send_lost

    send_lost()
