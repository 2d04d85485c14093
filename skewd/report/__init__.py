"""Tables, figures and verdicts, built from stored results."""
