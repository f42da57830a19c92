"""A run that outlives the process: its folder, submitting and resuming."""
