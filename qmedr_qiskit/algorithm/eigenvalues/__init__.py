"""Step 2: find the best eigenvalues, by phase estimation and minimum finding."""
