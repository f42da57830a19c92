"""Polynomials, QSP phases and windows: the scalar mathematics under the circuits."""
