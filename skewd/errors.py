"""The error that SkewD raises for input it cannot use."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and, if there is one, the remedy."""
