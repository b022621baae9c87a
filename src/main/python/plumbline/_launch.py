"""Adds a jar to the JVM that PySpark is about to start, beside those that the user has set elsewhere."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ARGUMENTS = "PYSPARK_SUBMIT_ARGS"


@contextmanager
def adding_jar(jar: str, settings: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Gives the settings to start Spark with. Lists of jars do not add up: the strongest replaces the others."""
    others = settings.get("spark.jars", _default_jars())
    given = os.environ.get(ARGUMENTS)
    if given is not None:
        os.environ[ARGUMENTS] = shlex.join(_arguments_with(jar, shlex.split(given)))
    try:
        yield {**settings, "spark.jars": f"{others},{jar}" if others else jar}
    finally:
        if given is not None:
            os.environ[ARGUMENTS] = given


def _arguments_with(jar: str, words: list[str]) -> Iterator[str]:
    for before, word in zip(["", *words], words, strict=False):
        lists_jars = before == "--jars" or word.startswith(("--jars=", "spark.jars=", "--conf=spark.jars="))
        yield f"{word},{jar}" if lists_jars else word


def _default_jars() -> str:
    """Those of spark-defaults.conf."""
    # The distribution for Connect alone lacks this module.
    from pyspark.find_spark_home import _find_spark_home

    file = Path(os.environ.get("SPARK_CONF_DIR") or Path(_find_spark_home(), "conf"), "spark-defaults.conf")
    if not file.is_file():
        return ""
    text = re.sub(r"\\\n[ \t]*", "", file.read_text(encoding="utf-8", errors="replace"))
    lists = re.findall(r"^[ \t]*spark\.jars(?:[ \t]*[=:]|[ \t])(.*)$", text, re.MULTILINE)
    return str(lists[-1]).strip() if lists else ""
