"""The errors and warnings that etsp raises."""


class InputError(ValueError):
    """The points, a file or an argument cannot be used. The message names the cause and place."""


class InputWarning(UserWarning):
    """The input is valid, but probably does not mean what its author intended."""
