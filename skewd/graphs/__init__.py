"""Causal graphs over several variables."""
