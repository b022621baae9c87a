"""Data from pandas to Spark, and small tables back."""

import datetime
import json
from typing import Any

import pandas as pd
import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.pandas.types import from_arrow_type
from pyspark.sql.types import StructField, StructType

from plumbline._errors import InvalidInputError
from plumbline._session import java_class

# The Java library reads the order of a column's levels from this entry of its metadata.
LEVELS = "plumbline.levels"

# Marks floats, and categories of numbers. A model that was fitted on either then scores both.
NUMBERS = "plumbline.numbers"


def from_pandas(spark: SparkSession, frame: pd.DataFrame) -> DataFrame:
    """The same columns, without the index.

    Spark's own conversion loses the order of a category, and may make a missing text the level "NaN".
    """
    if frame.columns.empty:
        raise InvalidInputError("The pandas DataFrame has no columns.")
    arrays, fields = [], []
    for name, column in frame.items():
        metadata: dict[str, Any] = {}
        if is_category(column.dtype):
            category = _category(column)
            labels = [label(level) for level in category.categories]
            array = pa.array(labels, pa.string()).take(pa.array(category.codes, mask=category.codes < 0))
            # Spark takes an empty list for one of numbers.
            if labels:
                metadata[LEVELS] = labels
            has_numbers = pd.api.types.is_any_real_numeric_dtype(category.categories)
        else:
            array = _array(column)
            has_numbers = pa.types.is_floating(array.type)
        if has_numbers:
            metadata[NUMBERS] = True
        arrays.append(array)
        # A time with no zone keeps its clock, whatever the session's zone is.
        fields.append(StructField(str(name), from_arrow_type(array.type, prefer_timestamp_ntz=True), True, metadata))
    schema = StructType(fields)
    if spark.version.startswith("3."):
        return spark.createDataFrame(list(zip(*(array.to_pylist() for array in arrays), strict=True)), schema)
    return spark.createDataFrame(pa.Table.from_arrays(arrays, names=schema.names), schema)


def is_category(dtype: object) -> bool:
    """That of pandas, or that of Arrow."""
    if isinstance(dtype, pd.ArrowDtype):
        return bool(pa.types.is_dictionary(dtype.pyarrow_dtype))
    return isinstance(dtype, pd.CategoricalDtype)


def _category(column: "pd.Series[Any]") -> Any:
    return column.array if isinstance(column.array, pd.Categorical) else pa.array(column).to_pandas().array


def label(level: Any) -> str:
    """As the library spells such a value of a plain column, so that new data need not be a category."""
    if pd.api.types.is_bool(level):
        return str(level).lower()
    return str(int(level) if is_whole_float(level) else level)


def is_whole_float(value: Any) -> bool:
    """One missing value makes floats of a column of integers, and its 4.0 is still the level 4."""
    return pd.api.types.is_float(value) and float(value).is_integer() and abs(float(value)) < 2**53


def _array(column: "pd.Series[Any]") -> Any:
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(column.to_numpy())
    try:
        array = pa.array(column, from_pandas=True)
        if column.dtype == object and pa.types.is_temporal(array.type) and _mixes_times(column):
            raise TypeError(array.type)
        if pa.types.is_timestamp(array.type):
            return array.cast(pa.timestamp("us", array.type.tz and "UTC"), safe=False)
        if pa.types.is_duration(array.type):
            return array.cast(pa.duration("us"), safe=False)
        return array.cast(_spark_type(array.type))
    except (pa.ArrowException, TypeError, OverflowError):
        # Bytes stop only a formula that uses the column. Text would pass for a factor.
        missing = column.isna().to_numpy()
        return pa.array([str(value).encode() for value in column], pa.binary(), mask=missing)


def _mixes_times(column: "pd.Series[Any]") -> bool:
    """Arrow goes by the first value: after a date it drops the hours, and after a time with no zone the zones."""
    kinds = {(isinstance(time, datetime.datetime), getattr(time, "tzinfo", None) is None) for time in column.dropna()}
    return len(kinds) > 1


def _spark_type(arrow: Any) -> Any:
    types = pa.types
    if types.is_uint64(arrow):
        return pa.decimal128(20)
    if types.is_integer(arrow):
        return pa.int64()
    if types.is_floating(arrow) or types.is_null(arrow):
        return pa.float64()
    if str(arrow) in ("string", "large_string", "string_view"):
        return pa.string()
    if types.is_date(arrow):
        return pa.date32()
    if types.is_boolean(arrow) or types.is_decimal128(arrow):
        return arrow
    raise TypeError(arrow)


def to_pandas(spark: SparkSession, table: Any) -> pd.DataFrame:
    """One of the library's small tables."""
    rows, columns = _fetch(spark, table.rows()), _fetch(spark, table.columns())
    return pd.DataFrame(
        {column["name"]: _series([row[j] for row in rows], column["type"]) for j, column in enumerate(columns)}
    )


def matrix_to_pandas(spark: SparkSession, matrix: Any, names: list[str]) -> pd.DataFrame:
    """A square Java array, with names for its rows and columns."""
    return pd.DataFrame([[float(cell) for cell in row] for row in _fetch(spark, matrix)], index=names, columns=names)


def _fetch(spark: SparkSession, value: Any) -> Any:
    """All of a Java value at once, as JSON, since a call for each cell takes long. An infinity or a NaN is text."""
    return json.loads(java_class(spark, "com.fasterxml.jackson.databind.ObjectMapper")().writeValueAsString(value))


def _series(cells: list[Any], kind: str) -> "pd.Series[Any]":
    if kind == "NUMBER":
        return pd.Series([float("nan" if cell is None else cell) for cell in cells], dtype="float64")
    if kind == "INTEGER":
        return pd.Series(cells, dtype="Int64" if None in cells else "int64")
    if kind == "BOOLEAN":
        return pd.Series(cells, dtype="boolean" if None in cells else "bool")
    return pd.Series(cells, dtype="object")
