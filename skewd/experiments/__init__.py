"""Running, storing, tracking and scoring experiments."""
