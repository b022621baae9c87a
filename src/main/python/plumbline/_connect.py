"""What a Spark Connect server says of a failure, as our errors."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.errors import PySparkException

from plumbline._errors import BY_JAVA_CLASS, SessionError

MISSING_ON_SERVER = (
    "The Spark Connect server lacks Plumbline's jar: start it with --jars and the file that plumbline.jar() names."
)

ONLY_PREDICTIONS = (
    "Spark Connect lets a client call only the methods of MLlib's own models, and so not this model's {name}. "
    'Save the model, and read its tables with spark.read.parquet(path + "/model/coefficients"); '
    "or use a session that is not remote."
)


@contextmanager
def server_errors() -> Iterator[None]:
    """The server sends no exception but its message and, as text, its stack trace."""
    try:
        yield
    except PySparkException as failure:
        text = str(failure)
        if re.search(r"Unsupported (ML operator, found|read for) io\.plumbline", text):
            raise SessionError(MISSING_ON_SERVER) from None
        message, _, trace = text.partition("\n\nJVM stacktrace:\n")
        for name, error in BY_JAVA_CLASS.items():
            if trace.startswith(name) or message.startswith(f"({name}) "):
                raise error(message.removeprefix(f"({name}) ")) from None
        raise
