"""The one exception and the one warning."""


class MicromirrorError(Exception):
    """Any error of micromirror. ``code``, such as ``"SIZE_MISMATCH"``, is stable across releases."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


class MicromirrorWarning(UserWarning):
    """A notice: something was assumed or lost, and the call went on."""
