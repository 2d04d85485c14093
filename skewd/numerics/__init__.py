"""What the paper's model and the flexible model share: splines, the likelihood, the Newton step, the kernels."""
