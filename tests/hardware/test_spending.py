"""No QPU time is spent blind: the plan's allowance, each job's limit, asking, and cancelling."""

import json
import logging
import sys
from pathlib import Path

import pytest
from qiskit_ibm_runtime.api.exceptions import RequestsApiError
from sklearn.datasets import load_iris

from qmedr_qiskit import QMEDR, Run
from qmedr_qiskit.backends.ibm import DeviceError, DeviceRefusal, JobFailed, JobPending, remote
from qmedr_qiskit.backends.ibm.check import Caps
from qmedr_qiskit.backends.ibm.folder import RunFolder, locked
from qmedr_qiskit.backends.ibm.journal import Job
from qmedr_qiskit.backends.ibm.spending import Means

QUEUED, COMPLETED = {"status": "Queued"}, {"status": "Completed"}


def plan(left):
    return {"usage_limit_seconds": 10_000, "usage_consumed_seconds": 10_000 - left}


def command(case, verb="reduce"):
    estimator = case.estimator()
    return (
        f"{verb} data.csv --label kind --method eda -m 1 --seed 5 --recipe {case.recipe} "
        f"--precision {estimator.precision} --backend {case.device}"
    )


def test_a_run_past_the_allowance_is_refused_whole(case, cloud):
    cloud.plan = plan(left=int(case.seconds) - 1)  # enough for its first round
    with pytest.raises(DeviceRefusal, match=f"your plan has {int(case.seconds) - 1} s left"):
        case.estimator(sampler={"force": True}).fit(*case.data)
    assert (cloud.jobs, cloud.runs.exists()) == ({}, False)


def test_the_check_shows_what_is_left(shallow, cloud, fail_once):
    cloud.plan = plan(left=5)
    fail_once("cloud_usage", {})  # which alone would mean a plan without a limit
    check = shallow.estimator().dry_run(*shallow.data)
    assert (check.seconds_left, check.rows()[-2:]) == (
        5,
        [("left on your plan", "5 s"), ("verdict", "refused")],
    )


def test_an_allowance_that_runs_out_midway_loses_nothing(case, begun, cloud):
    for cloud.plan in (plan(left=1), {"usage_limit_reached": True}):
        with pytest.raises(DeviceRefusal, match=r"plan has [01] s left.*kept: job0.*qmedr resume"):
            begun.resume()
    assert list(cloud.jobs) == case.first
    cloud.plan = plan(left=600)
    case.assert_same(begun.resume(), cloud)


def test_nothing_is_sent_while_the_allowance_cannot_be_read(case, begun, cloud, fail_once):
    fail_once("cloud_usage", RequestsApiError("Down", 503), times=3)
    with pytest.raises(DeviceError, match="could not say how much QPU time is left"):
        begun.resume()
    assert list(cloud.jobs) == case.first


@pytest.mark.parametrize("tight", [None, "cap"])
def test_every_job_has_a_limit_that_its_estimate_fits_in(case, begun, cloud, tight):
    cloud.usage = {"status": "pending"}  # so that the folder keeps the estimates
    enough = case.seconds * 1.001
    begun.resume(max_qpu_seconds=enough if tight == "cap" else None)
    later = [job for job in RunFolder.open(begun.folder).jobs if job.id not in case.first]
    assert later
    for job in later:
        limit = cloud.jobs[job.id].max_execution_time
        assert job.seconds <= limit <= (enough + 1 if tight else max(30, 3 * job.seconds + 1))


@pytest.mark.parametrize(
    ("cap", "left", "own", "limits"),
    [
        (None, None, None, [30, 122]),
        (43.4, None, None, [3, 41]),  # shares of 2.9 and 40.5 s are not rounded down
        (1000, 86.8, None, [5, 81]),
        (None, None, 50, [50, 50]),
    ],
)
def test_the_limits_of_two_jobs(cap, left, own, limits):
    jobs = [Job([0], 1, seconds, False, False) for seconds in (2.9, 40.5)]
    means = Means(Caps(None, cap), 0, 0.0, left, own)
    assert [means.limit(job, jobs) for job in jobs] == limits


def test_a_job_that_ran_out_of_time_is_retried_with_more_or_not_at_all(case, begun, cloud):
    first = cloud.jobs["job0"].max_execution_time
    cloud.states["job0"] = {"status": "Cancelled", "reason": "Long", "reason_code": 1305}
    cloud.usage = {"status": "complete", "qpu_charge_time_seconds": first}
    cloud.default_state = QUEUED
    with pytest.raises(DeviceRefusal, match="the cap is"):
        begun.resume(retry=True, timeout=0, max_qpu_seconds=1.5 * first)
    assert list(cloud.jobs) == case.first
    with pytest.raises(JobPending):
        begun.resume(retry=True, timeout=0, max_qpu_seconds=100 * first)
    assert list(cloud.jobs.values())[-1].max_execution_time >= 1.5 * first


def test_the_estimate_follows_the_repetition_delay(case):
    options = {"runtime_options": {"execution": {"rep_delay": 450e-6}}}
    check = case.estimator(sampler=options).dry_run(*case.data)
    assert check.seconds - case.seconds == pytest.approx(check.shots * 200e-6)


def test_a_limit_of_the_users_that_is_too_short_is_refused(case):
    options = {"runtime_options": {"max_execution_time": 2}}
    assert "stopped after 2 s" in case.estimator(sampler=options).dry_run(*case.data).refusal


def test_a_program_is_shown_the_check_before_the_first_job(case, cloud, caplog, fail_once):
    fail_once("program_run", cloud.Killed())
    with pytest.raises(cloud.Killed):
        case.estimator().fit(*case.data)
    check, where = (one for one in caplog.records if one.name == "qmedr_qiskit.jobs")
    assert f"about {case.seconds:,.0f} s" in check.getMessage()
    assert str(cloud.runs) in where.getMessage()
    assert check.levelno == where.levelno == logging.lastResort.level


class Keyboard:
    def __init__(self, answer, attended):
        self.answer, self.attended, self.asked = answer, attended, False

    def isatty(self):
        return self.attended

    def readline(self):
        self.asked = True
        return self.answer


@pytest.mark.parametrize(
    ("recipe", "more", "left", "answer", "attended", "asked", "sent"),
    [
        ("lean", "reduce", 2, "n\n", True, True, False),
        ("shallow", "submit --run run", 2, "", True, True, False),
        ("shallow", "reduce", 2, "Y\n", True, True, True),
        ("shallow", "reduce --yes", 2, "n\n", True, False, True),
        ("shallow", "reduce", 2, "n\n", False, False, True),
        ("shallow", "reduce", 10, "n\n", True, False, True),
    ],
)
def test_a_large_share_is_asked_about_only_at_a_terminal(
    case_of, qmedr, cloud, monkeypatch, recipe, more, left, answer, attended, asked, sent
):
    case = case_of(recipe, cloud)
    cloud.plan, keyboard = plan(left=left * case.seconds), Keyboard(answer, attended)
    monkeypatch.setattr(sys, "stdin", keyboard)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(remote, "Sampler", None)  # so that the first job fails before it is encoded
    status, _, err = qmedr(command(case, more) + " --no-progress")
    assert (status, keyboard.asked, "Send it? [y/N]" in err) == (1, asked, asked)
    assert ("could not take a job" in err, "Nothing was sent" in err) == (sent, not sent)
    assert err.index("left on your plan") < err.index("error:")
    assert (cloud.runs.exists() or Path("run").exists()) == sent


def test_cancelling_stops_what_is_queued_and_keeps_the_rest(case, begun, cloud, qmedr):
    cloud.states, cloud.default_state = dict.fromkeys(case.first, COMPLETED), QUEUED
    with pytest.raises(JobPending, match="qmedr cancel"):
        begun.resume(timeout=0)
    queued = [job for job in cloud.jobs if job not in case.first]
    with locked(begun.folder):  # as by a process that is waiting
        assert qmedr("cancel run")[:2] == (0, f"Cancelled {', '.join(queued)}.\n")
    assert [job for job in cloud.jobs if cloud.state_of(job) == "Cancelled"] == queued
    assert begun.cancel() == []
    assert qmedr("cancel run")[:2] == (0, "No job of this run is queued or running.\n")
    with pytest.raises(JobFailed, match="was cancelled"):
        begun.resume()
    with pytest.raises(JobPending):
        begun.resume(retry=True, timeout=0)
    assert len(cloud.jobs) == len(case.first) + 2 * len(queued)


def test_cancelling_finds_a_job_without_an_id_and_outlasts_a_failure(
    shallow, cloud, tmp_path, fail_once
):
    run = shallow.restored("begun", cloud, tmp_path / "run")
    cloud.states, cloud.default_state = {"job0": COMPLETED}, QUEUED
    with pytest.raises(JobPending):
        run.resume(timeout=0)
    index = RunFolder.open(run.folder)
    index.jobs[-1].state, index.jobs[-1].id = "sending", ""
    index.save()
    fail_once("job_cancel", RequestsApiError("Down", 503), times=3)
    with pytest.raises(DeviceError, match=r"could not cancel job job1.*Cancelled: job2"):
        Run(run.folder).cancel()
    assert Run(run.folder).cancel() == ["job1"]


def test_ctrl_c_says_what_is_queued_and_what_to_do(case, begun, cloud, qmedr, monkeypatch):
    def interrupt(seconds):
        raise KeyboardInterrupt

    cloud.default_state = QUEUED
    monkeypatch.setattr(remote.time, "sleep", interrupt)
    status, _, err = qmedr("resume run")
    assert status == 130
    (line,) = err.splitlines()
    for part in (
        f"bills them: {', '.join(case.first)}.",
        "`qmedr resume run`",
        "`qmedr cancel run`",
    ):
        assert part in line
    with pytest.raises(KeyboardInterrupt) as stop:
        begun.resume()
    assert json.dumps(stop.value.__notes__).count("qmedr cancel") == 1


def test_one_iris_component_takes_half_a_minute(cloud):
    estimator = QMEDR("eda", 1, recipe="shallow", backend=cloud.wide, random_state=0)
    assert estimator.dry_run(*load_iris(return_X_y=True)).seconds < 30.5
