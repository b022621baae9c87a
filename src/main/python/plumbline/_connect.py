"""What a Spark Connect server says of a failure, as our errors."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from pyspark.errors import PySparkException

from plumbline._errors import BY_JAVA_CLASS, InvalidInputError, SessionError

MISSING_ON_SERVER = (
    "The Spark Connect server lacks Plumbline's jar: start it with --jars and the file that plumbline.jar() names."
)

ONLY_PREDICTIONS = (
    "Spark Connect lets a client call only the methods of MLlib's own models, and so not this model's {name}. "
    'Save the model, and read its tables with spark.read.parquet(path + "/model/coefficients"); '
    "or use a session that is not remote."
)


@cache
def translate_server_errors() -> None:
    """Teaches the client our exceptions, since a lazy prediction fails in whichever action the user runs on it."""
    # Only a client of Connect has the libraries that this module imports.
    core: Any = importlib.import_module("pyspark.sql.connect.client.core")
    convert_others = core.convert_exception

    def convert(*arguments: Any, **keywords: Any) -> Any:
        failure = convert_others(*arguments, **keywords)
        return _ours(str(failure)) or failure

    core.convert_exception = convert


def _ours(text: str) -> Exception | None:
    """The server sends no exception but its message and, as text, its stack trace."""
    message, _, trace = text.partition("\n\nJVM stacktrace:\n")
    if re.search(r"(Unsupported ML operator, found|Unsupported read for) io\.plumbline", message):
        return SessionError(MISSING_ON_SERVER)
    if re.search(r"The class io\.plumbline\S* to be loaded is not in the allowlist", message):
        return SessionError(MISSING_ON_SERVER)
    for name, error in BY_JAVA_CLASS.items():
        if trace.startswith(name) or message.startswith(f"({name}) "):
            return error(message.removeprefix(f"({name}) "))
        if cause := re.search(rf"^Caused by: {re.escape(name)}: (.*?)(?=\n\tat |\Z)", trace, re.MULTILINE | re.DOTALL):
            return error(cause.group(1))
    return None


@contextmanager
def checking_params() -> Iterator[None]:
    """The server checks a stage's parameters when it fits, with the error that MLlib's own stages get too."""
    try:
        yield
    except PySparkException as failure:
        if invalid := re.search(r"parameter (\w+) given invalid value (.*)\.$", str(failure), re.MULTILINE):
            name, value = invalid.groups()
            raise InvalidInputError(f"'{name}' cannot be {value}. See explainParam('{name}').") from None
        raise
