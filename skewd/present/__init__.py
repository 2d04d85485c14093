"""Answers as text, HTML, JSON, graph files and plots."""
