"""Cause and effect between two variables."""
