"""What a researcher asks for: a run, a sweep or a comparison, from its overrides to its table and plot."""
