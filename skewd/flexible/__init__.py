"""The model behind SkewD-Auto and SkewD-Search: free-form densities, scored by their Bayesian evidence."""
