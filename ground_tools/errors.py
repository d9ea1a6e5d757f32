"""What is raised for input that a user can mend."""


class InputError(ValueError):
    """A file or option that cannot be used. The message names the file, the key and the mend."""


class InputWarning(UserWarning):
    """Work went on, on an assumption about a file or folder that its owner should check."""
