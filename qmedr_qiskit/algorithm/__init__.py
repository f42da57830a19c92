"""The paper's algorithm, against any sampler. `pipeline.reduce` is its three steps in order.

`matrix` is step 1, `eigenvalues` step 2 and `readout` step 3. `graph` comes before them, where
circuits find the neighbours too. `lean` and `shallow` are the steps as those two recipes take them.
The modules beside these are what all steps share.
"""
