"""Regression on Apache Spark, with R's answers. This package calls the Java library, which does all the work."""

from plumbline import ml
from plumbline._errors import (
    GateFailedError,
    InvalidInputError,
    PlumblineWarning,
    SessionError,
)
from plumbline._model import Model, fit, load
from plumbline._session import jar, session

__all__ = [
    "GateFailedError",
    "InvalidInputError",
    "Model",
    "PlumblineWarning",
    "SessionError",
    "fit",
    "jar",
    "load",
    "ml",
    "session",
]
