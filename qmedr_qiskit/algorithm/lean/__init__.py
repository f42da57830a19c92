"""The paper's steps in circuits that are small enough to run gate by gate.

`tables` and `matrix` are step 1, `search` and `phases` step 2, and `components` step 3. `noisy` has
the shallowest settings, for a device, and `whole` chains all three steps in one circuit.
"""
