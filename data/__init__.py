"""What defines the data: the benchmark registry, checksums and example tables."""
