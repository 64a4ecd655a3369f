"""Exceptions and warnings. The extension module raises these too."""

import inspect
import warnings


class Error(Exception):
    """The base of this package's exceptions."""

    __module__ = "linkless"


class InputError(Error, ValueError):
    """Bad input. `file` and `line` give the place of the first fault, as far as that is known."""

    __module__ = "linkless"

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file = file
        self.line = line


class LimitError(Error):
    """A limit on time, memory or steps was reached."""

    __module__ = "linkless"


class IncompleteError(Error):
    """The rules ran to their end, but what they left is not what was asked for."""

    __module__ = "linkless"


class Notice(UserWarning):
    """Something was odd about the input, or is lost in the result."""

    __module__ = "linkless"


def notify(message: str) -> None:
    """Warn, at the line that called into this package."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(message.removeprefix("warning: "), Notice, stacklevel=level)
