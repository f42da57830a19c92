"""What may still be spent, and the time limit that each job gets from it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from qmedr_qiskit.backends.ibm.check import Caps
from qmedr_qiskit.backends.ibm.journal import Job
from qmedr_qiskit.backends.ibm.packing import MAX_SECONDS

# A job that is stopped at its limit is paid for and returns nothing, so the limit is generous.
_HEADROOM = 3
_LEAST_LIMIT = 30


@dataclass(frozen=True)
class Means:
    """What stands between jobs and the device, at one moment.

    Attributes:
        caps: The user's.
        jobs_sent: What counts against the cap on jobs.
        seconds_used: What counts against the cap on QPU time.
        seconds_left: On the user's plan; None if it has no limit.
        own_limit: The user's `max_execution_time`, for each job.
    """

    caps: Caps
    jobs_sent: int
    seconds_used: float
    seconds_left: float | None
    own_limit: int | None

    def objection(self, jobs: Sequence[Job]) -> str | None:
        """Why these jobs may not be sent."""
        count, seconds = self.jobs_sent + len(jobs), sum(job.seconds for job in jobs)
        if self.caps.jobs is not None and count > self.caps.jobs:
            return (
                f"This would make {count:,} jobs, of which {self.jobs_sent:,} have been sent, "
                f"and the cap is {self.caps.jobs:,}. Raise --max-jobs (max_jobs), or ask for fewer "
                "components."
            )
        if self.seconds_left is not None and seconds > self.seconds_left:
            return (
                f"This would take about {seconds:,.0f} s of QPU time, and your plan has "
                f"{self.seconds_left:,.0f} s left. Wait until it has more, or ask for a coarser "
                "precision or fewer components."
            )
        if self.caps.seconds is not None and self.seconds_used + seconds > self.caps.seconds:
            return (
                f"This would take about {self.seconds_used + seconds:,.1f} s of QPU time, of which "
                f"{self.seconds_used:,.1f} s have been used, and the cap is {self.caps.seconds:g} "
                "s. Raise --max-qpu-seconds (max_qpu_seconds), or ask for a coarser precision."
            )
        longest = max((job.seconds for job in jobs), default=0)
        if self.own_limit is not None and longest > self.own_limit:
            return (
                f"A job would take about {longest:,.1f} s of QPU time, and your max_execution_time "
                f"would have it stopped after {self.own_limit:,} s. Raise that option; for a run's "
                "folder, on a sampler that you pass as Run(folder).resume(backend=...)."
            )
        return None

    def limit(self, job: Job, jobs: Sequence[Job]) -> int:
        """The QPU seconds after which the service is to stop `job`, one of `jobs` sent together.

        It is at most the job's share of what is left, but never below its own estimate.
        """
        under_cap = math.inf if self.caps.seconds is None else self.caps.seconds - self.seconds_used
        left = min(under_cap, math.inf if self.seconds_left is None else self.seconds_left)
        share = left * (job.seconds / sum(other.seconds for other in jobs))
        wanted = self.own_limit or max(_LEAST_LIMIT, math.ceil(_HEADROOM * job.seconds))
        return min(MAX_SECONDS, max(math.ceil(job.seconds), int(min(wanted, share))))
