"""The jar, and sessions that have it."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import pyspark
from pyspark.sql import SparkSession

from plumbline._errors import InvalidInputError, SessionError, require
from plumbline._launch import adding_jar

MISSING_JAR = (
    "This Spark session lacks Plumbline's jar: restart Python and make the session with plumbline.session(), "
    'or with .config("spark.jars", plumbline.jar()), or pass spark-submit --jars "$(python -m plumbline)".'
)

NOT_OVER_CONNECT = (
    "Spark Connect carries only the stages of plumbline.ml, such as LinearRegression(formula=...). "
    "Use one of those, or a session that is not remote."
)


def jar(spark_version: str | None = None) -> str:
    """The path of the jar for a release of Spark, by default that of the installed PySpark."""
    version = spark_version or pyspark.__version__
    if version.startswith("4"):
        name = "plumbline.jar"
    elif version.startswith("3.5"):
        name = "plumbline-spark3.jar"
    else:
        raise SessionError(f"Plumbline runs on Spark 3.5 and 4, and not on {version}. Install one of those.")
    path = Path(__file__).resolve().parent / "jars" / name
    if not path.is_file():
        raise SessionError(f"{path} is missing. Install the package with pip, which builds its jars.")
    return str(path)


def session(config: Mapping[str, Any] | None = None) -> SparkSession:
    """The running Spark session, or a new one with the jar. ``config`` holds any of Spark's settings."""
    require(config, (Mapping, type(None)), "config", "a dict of Spark's settings")
    settings = dict(config or {})
    # A JVM that is running cannot take the jar any more, and the setting would replace its list of jars.
    starts_jvm = not _has_jvm() and not _asks_for_server(settings)
    with adding_jar(Path(jar()).as_uri(), settings) if starts_jvm else nullcontext(settings) as complete:
        spark = SparkSession.builder.config(map=complete).getOrCreate()
    if not _is_remote(spark):
        java_class(spark, "io.plumbline.Regression")
    return spark


def active_session() -> SparkSession:
    return SparkSession.getActiveSession() or session()


def is_stopped(spark: SparkSession) -> bool:
    return spark._sc._jsc is None


def _is_remote(spark: object) -> bool:
    return type(spark).__module__.startswith("pyspark.sql.connect")


def java_class(spark: SparkSession, name: str) -> Any:
    """A class in the driver's JVM."""
    if _is_remote(spark):
        raise SessionError(NOT_OVER_CONNECT)
    require(spark, SparkSession, "spark", "a SparkSession, such as plumbline.session()")
    if is_stopped(spark):
        raise InvalidInputError("This Spark session was stopped. Start another with plumbline.session().")
    found = getattr(spark._jvm, name)
    # Py4J takes any name that is no class for a package.
    if type(found).__name__ != "JavaClass":
        raise SessionError(MISSING_JAR)
    return found


def _has_jvm() -> bool:
    context = getattr(pyspark, "SparkContext", None)
    return "PYSPARK_GATEWAY_PORT" in os.environ or getattr(context, "_gateway", None) is not None


def _asks_for_server(settings: Mapping[str, Any]) -> bool:
    """One that runs already. For the address local, PySpark starts its own."""
    address = settings.get("spark.remote", os.environ.get("SPARK_REMOTE"))
    return "SPARK_CONNECT_MODE_ENABLED" in os.environ if address is None else not str(address).startswith("local")
