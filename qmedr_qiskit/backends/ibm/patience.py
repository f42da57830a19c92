"""Asking the service again. Only for requests that read: a job is never sent again on a guess."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from http import HTTPStatus
from typing import TypeVar

T = TypeVar("T")

BRIEF = (0, 2)
"""The seconds to pause before each new attempt, where someone is waiting for the answer."""

LONG = (0, 1, 2, 4, 8, 15, 30, 60)
"""The same while a job is waited for."""


class NothingThere(Exception):
    """The service answered, with nothing. That is believed once it has said so three times."""


def patiently(
    request: Callable[[], T], pauses: Sequence[float] = BRIEF, deadline: float = math.inf
) -> T:
    """The answer to `request`, or its last error. No pause ends after `deadline` (monotonic)."""
    empty = 0
    for pause in pauses:
        try:
            return request()
        except Exception as error:
            empty += isinstance(error, NothingThere)
            late = pause > 0 and time.monotonic() + pause > deadline
            denied = http_status(error) in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)
            if late or denied or empty > len(BRIEF):
                raise
        time.sleep(pause)
    return request()


def something(answer: T | None) -> T:
    """`answer`, unless it is empty."""
    if not answer:
        raise NothingThere("the reply was empty")
    return answer


def http_status(error: BaseException | None) -> int | None:
    """The status of the reply behind an error, which Runtime often wraps in one of its own."""
    while error is not None and not hasattr(error, "status_code"):
        error = error.__context__
    return getattr(error, "status_code", None)
