"""The penalised skew-normal location-scale model and its solvers."""
