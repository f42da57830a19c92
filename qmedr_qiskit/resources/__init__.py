"""Counting what circuits cost, without unrolling them."""
