"""What can go wrong between a circuit and a device's answer."""


class DeviceRefusal(ValueError):
    """The check found that the circuits should not be sent."""


class DeviceError(OSError):
    """The service could not be reached, or did not do what was asked."""


class JobFailed(DeviceError):
    """A job failed, was cancelled, or ran out of QPU time. The other jobs' results are kept."""


class JobPending(DeviceError, TimeoutError):
    """The wait ran out. The job is still with the service."""
