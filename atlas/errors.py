"""The project's own error."""


class AtlasError(ValueError):
    """Input that cannot be used. The message names the place, the cause and, where there is one, the mend."""
