"""What users call: each function checks its input, hands over to the methods, and wraps what they found."""
