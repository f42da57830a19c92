"""The paper's three steps. They build circuits, hand them to any sampler, and read bits."""
