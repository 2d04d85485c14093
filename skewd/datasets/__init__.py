"""The data of the experiments: simulated, downloaded or shipped in a wheel."""
