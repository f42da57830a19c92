"""Settings for every test: no windows, and no network beyond this machine."""

import ipaddress
import os
import socket

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")


def _is_local(host):
    if host in (None, "", "localhost", socket.gethostname()):
        return True
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return False
    return address.is_loopback or address.is_unspecified


@pytest.fixture(autouse=True)
def network_attempts(monkeypatch):
    """Refuse connections and name look-ups, and fail the test even if it swallows the refusal."""
    attempts = []

    def check(host):
        if not _is_local(host.decode() if isinstance(host, bytes) else host):
            attempts.append(host)
            raise ConnectionRefusedError(f"Tests must stay offline, but one asked for {host!r}.")

    def guarded(connect):
        def guard(self, address):
            if self.family in (socket.AF_INET, socket.AF_INET6):
                check(address[0])
            return connect(self, address)

        return guard

    def guarded_lookup(host, *args, lookup=socket.getaddrinfo, **kwargs):
        check(host)
        return lookup(host, *args, **kwargs)

    monkeypatch.setattr(socket.socket, "connect", guarded(socket.socket.connect))
    monkeypatch.setattr(socket.socket, "connect_ex", guarded(socket.socket.connect_ex))
    monkeypatch.setattr(socket, "getaddrinfo", guarded_lookup)
    yield attempts
    assert not attempts, f"The test tried to reach the network: {attempts}"
