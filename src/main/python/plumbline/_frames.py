"""Data from pandas to Spark, and small tables back."""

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


def from_pandas(spark: SparkSession, frame: pd.DataFrame) -> DataFrame:
    """The same columns, without the index.

    Spark's own conversion loses the order of a category, and may make a missing text the level "NaN".
    """
    if frame.columns.empty:
        raise InvalidInputError("The pandas DataFrame has no columns.")
    arrays, fields = [], []
    for name, column in frame.items():
        metadata = {}
        if isinstance(column.dtype, pd.CategoricalDtype):
            metadata[LEVELS] = [_label(level) for level in column.cat.categories]
            codes = column.cat.codes.to_numpy()
            array = pa.array(metadata[LEVELS], pa.string()).take(pa.array(codes, mask=codes < 0))
        else:
            array = _array(column)
        arrays.append(array)
        # A time with no zone keeps its clock, whatever the session's zone is.
        fields.append(StructField(str(name), from_arrow_type(array.type, prefer_timestamp_ntz=True), True, metadata))
    schema = StructType(fields)
    if spark.version.startswith("3."):
        return spark.createDataFrame(list(zip(*(array.to_pylist() for array in arrays), strict=True)), schema)
    return spark.createDataFrame(pa.Table.from_arrays(arrays, names=schema.names), schema)


def _label(level: Any) -> str:
    """As Spark casts such a value to text, so that new data need not be a category."""
    return str(level).lower() if pd.api.types.is_bool(level) else str(level)


def _array(column: "pd.Series[Any]") -> Any:
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(column.to_numpy())
    try:
        array = pa.array(column, from_pandas=True)
        if pa.types.is_timestamp(array.type):
            return array.cast(pa.timestamp("us", array.type.tz and "UTC"), safe=False)
        return array.cast(_spark_type(array.type))
    except (pa.ArrowException, TypeError, OverflowError):
        # Bytes stop only a formula that uses the column. Text would pass for a factor.
        missing = column.isna().to_numpy()
        return pa.array([str(value).encode() for value in column], pa.binary(), mask=missing)


def _spark_type(arrow: Any) -> Any:
    types = pa.types
    if types.is_uint64(arrow):
        return pa.decimal128(20)
    if types.is_integer(arrow):
        return pa.int64()
    if types.is_floating(arrow) or types.is_null(arrow):
        return pa.float64()
    if types.is_dictionary(arrow):
        return _spark_type(arrow.value_type)
    if types.is_string(arrow) or types.is_large_string(arrow):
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
