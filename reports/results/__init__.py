"""The results of our full run, which are installed as ``skewd.results``."""
