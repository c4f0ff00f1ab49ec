"""Helpers take shares of a running job, and nothing depends on them."""

import pytest

from naijiu.jobs import sharing
from naijiu.jobs.models import Job
from naijiu.jobs.runner import Attempt
from naijiu.jobs.services import cancel, submit
from naijiu.jobs.sharing import help_with, shares

ITEMS = list(range(7))


@pytest.fixture
def job(firm, settings):
    settings.REDIS_URL = ""
    Job.objects.filter(pk=submit(firm.engineer, "trial").pk).update(status="running", attempt=1)
    return Job.objects.get()


@pytest.fixture
def helped(monkeypatch):
    """The shares that helpers took."""
    taken = []
    monkeypatch.setitem(sharing.SHARED, "trial", lambda a: taken.extend(shares(a, ITEMS, 3)))
    return taken


def test_each_item_is_handed_out_once(job, helped):
    own = shares(Attempt(job), ITEMS, 3)
    assert next(own) == [0, 1, 2]
    help_with(job.pk, 1)
    help_with(job.pk, 1)
    assert (helped, list(own)) == ([[3, 4, 5], [6]], [])


def test_a_helper_yields_to_a_waiting_job_and_the_holder_does_not(firm, job, helped):
    submit(firm.engineer, "trial")
    help_with(job.pk, 1)
    assert (helped, len(list(shares(Attempt(job), ITEMS, 3)))) == ([], 3)


def test_a_late_call_for_help_does_nothing(job, helped):
    help_with(job.pk, 0)
    cancel(job)
    help_with(job.pk, 1)
    assert helped == []


@pytest.mark.parametrize(("redis_answers", "calls"), [(True, 2), (False, 1)])
def test_help_is_called_while_work_is_left_and_redis_answers(
    job, settings, monkeypatch, redis_answers, calls
):
    made = []
    settings.REDIS_URL = "set"
    monkeypatch.setattr(sharing, "_call_for_help", lambda job: made.append(job) or redis_answers)
    assert (len(list(shares(Attempt(job), ITEMS, 3))), len(made)) == (3, calls)
