"""MLflow: writing results as runs, showing them, and reading them back."""
