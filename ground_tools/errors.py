"""What is raised for input that a user can mend."""


class InputError(ValueError):
    """A file or option that cannot be used. The message names the file, the key and the mend."""


class InputWarning(UserWarning):
    """A file was read on an assumption that its author should check."""
