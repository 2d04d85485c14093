"""SkewD-Search, our search over DAGs. Its move is that of BOSS and FLOP: see ``orders``."""
