"""Whichever request to the service fails, and however, the run ends as if none had."""

from collections import Counter

import pytest
from qiskit_ibm_runtime.api.exceptions import RequestsApiError

from qmedr_qiskit import Run
from qmedr_qiskit.backends.ibm import DeviceError

FAULTS = ["error", "empty reply", "kill"]


def strike(fault, request, serve, cloud):
    """The service does what was asked, and the answer is lost: the worst case for a new job."""
    serve()
    if fault == "empty reply":
        return cloud.EMPTY[request]
    raise cloud.Killed if fault == "kill" else RequestsApiError("Bad gateway", 502)


def to_the_end(case, cloud, on_stop=lambda: None):
    """Fit until the run has a folder, and from then on resume it, as a new process would."""
    for _ in range(200):
        folders = [path for path in cloud.runs.glob("*") if (path / "run.json").exists()]
        try:
            return Run(folders[0]).resume() if folders else case.estimator().fit(*case.data)
        except (DeviceError, cloud.Killed):
            on_stop()
    raise AssertionError("The run never ended.")


@pytest.mark.parametrize("fault", FAULTS)
def test_one_run_in_which_every_request_fails_once(case, cloud, fault):
    """Each attempt gets one request further, so the requests that mend a fault fail too.

    A request is known by its name, the jobs sent before it, and how many like it this attempt has
    made. The repeat of one that has just failed is let through.
    """
    struck, made, last = set(), Counter(), [None]

    def around(request, serve):
        made[request, len(cloud.jobs)] += 1
        place = request, len(cloud.jobs), made[request, len(cloud.jobs)]
        if place in struck or last[0] == request:
            last[0] = None
            return serve()
        struck.add(place)
        last[0] = request
        return strike(fault, request, serve, cloud)

    def on_stop():
        made.clear()
        last[0] = None

    cloud.around = around
    case.assert_same(to_the_end(case, cloud, on_stop), cloud)
    everything = {"list_backends", "backend_properties", "cloud_usage", "program_run", "jobs_get"}
    assert {place[0] for place in struck} > everything | {"job_get", "job_results", "job_metadata"}


@pytest.mark.slow
@pytest.mark.parametrize("served", [False, True])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_run_for_each_request_in_which_only_that_fails(case, cloud, fault, served, monkeypatch):
    requests = []
    cloud.around = lambda request, serve: (requests.append(request), serve())[1]
    case.estimator().fit(*case.data)
    home = cloud.runs
    for target in range(len(requests)):
        cloud.reset()
        cloud.runs, count = home / str(target), iter(range(10**6))
        monkeypatch.setenv("QMEDR_RUNS", str(cloud.runs))

        def around(request, serve, target=target, count=count):
            if next(count) != target:
                return serve()
            return strike(fault, request, serve if served else lambda: None, cloud)

        cloud.around = around
        case.assert_same(to_the_end(case, cloud), cloud)
