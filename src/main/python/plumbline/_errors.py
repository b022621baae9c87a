"""The library's errors and warnings, as Python's."""

import warnings
from collections.abc import Iterable
from typing import Any

from pyspark.errors.exceptions import captured


class InvalidInputError(ValueError):
    """The formula, a keyword or the data is wrong. The message names the cause and the fix."""


class GateFailedError(RuntimeError):
    """The model was fitted, but missed a bound under ``gates``, and so was not published."""


class SessionError(RuntimeError):
    """The Spark session cannot run this: it lacks the jar, or it is one of Spark Connect."""


class PlumblineWarning(UserWarning):
    """Something about the data or the fit that its user should know."""


BY_JAVA_CLASS: dict[str, type[Exception]] = {
    "io.plumbline.error.InvalidInputException": InvalidInputError,
    "io.plumbline.error.GateFailedException": GateFailedError,
}


def require(value: object, kind: type | tuple[type, ...], name: str, wanted: str) -> None:
    """Py4J answers a wrong type with a Java trace, and Python takes the text "false" for true."""
    if not isinstance(value, kind):
        given = "None" if value is None else f"of type {type(value).__name__}"
        raise InvalidInputError(f"'{name}' must be {wanted}, but is {given}.")


def warn(messages: Iterable[str], stacklevel: int) -> None:
    """Issues warnings. The level counts from this function's caller, which is 1."""
    for message in messages:
        warnings.warn(message, PlumblineWarning, stacklevel=stacklevel + 1)


def translate_java_errors() -> None:
    """Teaches PySpark our exceptions, and leaves all others to it.

    Wrapping our own calls would not do: a prediction is lazy, and fails in whichever action the user runs on it.
    """
    convert_others = captured.convert_exception

    def convert(failure: Any) -> Any:
        cause = failure
        # A chain of causes may be a ring.
        for _ in range(20):
            if cause is None:
                break
            error = BY_JAVA_CLASS.get(cause.getClass().getName())
            if error is not None:
                return error(cause.getMessage())
            cause = cause.getCause()
        return convert_others(failure)

    setattr(captured, "convert_exception", convert)  # noqa: B010


translate_java_errors()
