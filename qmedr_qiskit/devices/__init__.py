"""What surrounds a fit on a device: its rehearsal, and the folder that keeps its inputs."""
