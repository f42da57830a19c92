"""`read_embedding`, on outcomes that are written by hand."""

import numpy as np
import pytest
from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.primitives import BitArray, DataBin, PrimitiveResult, SamplerPubResult

from qmedr_qiskit import read_embedding

# The value, the component and the sample. 1110 is -2, and there is no sample 3.
COUNTS = {"0011 0 00": 2, "0111 0 00": 1, "1110 1 00": 1, "0001 1 10": 1, "0010 1 10": 1}
COUNTS["0101 0 11"] = 9
MEDIANS = [[1.5, -1.0], [np.nan, np.nan], [np.nan, 0.75]]


def digital(**metadata):
    sizes = {"sample_bits": 2, "component_bits": 1, "value_bits": 4}
    about = {"unit": 0.5, "signed": True, "n_samples": 3, "n_components": 2} | metadata
    return QuantumCircuit(
        *(ClassicalRegister(n, name) for name, n in sizes.items()), metadata=about
    )


def as_result(counts):
    shots = [key.split() for key, times in counts.items() for _ in range(times)]
    names = ("value_bits", "component_bits", "sample_bits")
    arrays = map(BitArray.from_samples, zip(*shots, strict=True), (4, 1, 2))
    return PrimitiveResult([SamplerPubResult(DataBin(**dict(zip(names, arrays, strict=True))))])


def keyed(convert):
    return {convert(key.replace(" ", "")): times for key, times in COUNTS.items()}


@pytest.mark.parametrize(
    "counts",
    [
        COUNTS,
        keyed(str),
        keyed(lambda bits: int(bits, 2)),
        keyed(lambda bits: hex(int(bits, 2))),
        {key: times / 16 for key, times in COUNTS.items()},
        as_result(COUNTS),
        as_result(COUNTS)[0],
        as_result(COUNTS)[0].data,
    ],
)
def test_every_form_of_result_gives_the_medians(counts):
    np.testing.assert_array_equal(read_embedding(digital(), counts), MEDIANS)


def test_unbiased_values_are_averaged_and_unsigned_ones_are_not_negative():
    assert read_embedding(digital(unbiased=True), COUNTS)[0, 0] == pytest.approx(13 / 6)
    assert read_embedding(digital(signed=False), COUNTS)[0, 1] == 7
    assert np.isnan(read_embedding(digital(), {})).all()


@pytest.mark.parametrize(
    ("circuit", "counts", "message"),
    [
        (QuantumCircuit(1, 1), COUNTS, r"QMEDR.circuit\('digital'\)"),
        (QuantumCircuit(1, metadata=digital().metadata), COUNTS, "measure=True"),
        (digital(), {"01": 4}, "measures 7 bits"),
        (digital(), DataBin(meas=BitArray.from_samples(["1"])), "no register 'sample_bits'"),
        (digital(), [COUNTS, COUNTS], "for 2 circuits"),
        (digital(), object(), r"call its result\(\)"),
    ],
)
def test_what_does_not_belong_together_is_refused(circuit, counts, message):
    with pytest.raises(ValueError, match=message):
        read_embedding(circuit, counts)
