"""Running circuits on an IBM device, or on a noisy simulation of one."""

from qmedr_qiskit.backends.ibm.check import DeviceCheck
from qmedr_qiskit.backends.ibm.errors import DeviceError, DeviceRefusal, JobFailed, JobPending
from qmedr_qiskit.backends.ibm.sampler import DeviceSampler

__all__ = [
    "DeviceCheck",
    "DeviceError",
    "DeviceRefusal",
    "DeviceSampler",
    "JobFailed",
    "JobPending",
]
