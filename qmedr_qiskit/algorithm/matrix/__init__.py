"""Step 1: block-encode S1, S2 and their exponentials, and make a walk of them."""
