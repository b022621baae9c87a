"""Python's keywords as the keys of a job. The Java library checks them."""

import datetime
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from plumbline._errors import InvalidInputError
from plumbline._frames import is_whole_float, label

# The keys inside these are the job's own. Inside others, such as factors, they are the user's names.
SECTIONS = ("data", "backtest", "window")


def job_keys(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """By each key's path, such as ``data.skip-lines``, its value in the types of JSON."""
    keys: dict[str, Any] = {}
    for keyword, value in keywords.items():
        if keyword in SECTIONS and isinstance(value, Mapping):
            keys.update(job_keys({f"{keyword}_{inner}": given for inner, given in value.items()}))
        else:
            keys[_path(keyword)] = _plain(value, keyword)
    return keys


def job_text(keywords: Mapping[str, Any]) -> str:
    """The text of a job file. A value is written as JSON, so that text stays text."""
    return "".join(f"{key} = {json.dumps(value)}\n" for key, value in job_keys(keywords).items() if value is not None)


def amended(text: str, keywords: Mapping[str, Any]) -> str:
    """The text of a job file, with each of these keys replaced; or removed, for None."""
    text = text.strip()
    if not text:
        return job_text(keywords).strip()
    # Nothing may follow the braces of JSON.
    lines = [text[1:-1] if text.startswith("{") and text.endswith("}") else text]
    for key, value in job_keys(keywords).items():
        if isinstance(value, dict):
            # Two objects under one key would merge.
            lines.append(f"{key} = null")
        lines.append(f"{key} = {json.dumps(value)}")
    return "\n".join(lines)


def _path(keyword: str) -> str:
    first, dot, rest = keyword.partition(".")
    # As in lambda_, since lambda is a word of Python's.
    words = first.removesuffix("_").split("_")
    section = words.pop(0) + "." if len(words) > 1 and words[0] in SECTIONS else ""
    return section + "-".join(words) + dot + rest


def _plain(value: Any, keyword: str) -> Any:
    if isinstance(value, pd.Series):
        raise InvalidInputError(
            f"'{keyword}' is a pandas Series. Put it into the data and give its column's name, or give a list."
        )
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (np.ndarray, pd.Index, pd.api.extensions.ExtensionArray)):
        value = list(value)
    if isinstance(value, np.datetime64):
        # Its item() may be a count of nanoseconds.
        return str(value if value.dtype == "datetime64[D]" else pd.Timestamp(value))
    if isinstance(value, np.generic):
        value = value.item()
    if is_whole_float(value):
        return int(value)
    if value is None or isinstance(value, (str, bool, int, float)):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, datetime.date):
        return str(value)
    if isinstance(value, Mapping):
        return {label(name): _plain(inner, keyword) for name, inner in value.items()}
    if isinstance(value, (list, tuple, range)):
        return [_plain(inner, keyword) for inner in value]
    raise InvalidInputError(
        f"'{keyword}' must be text, a number, a boolean, a list or a dict, not a {type(value).__name__}."
    )
