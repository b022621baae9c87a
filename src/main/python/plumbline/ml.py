"""Pipeline stages that take the place of those in ``pyspark.ml.regression``, and also take a formula."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import pyspark
from pyspark.errors import IllegalArgumentException
from pyspark.ml import regression
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import JavaMLReadable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from plumbline._connect import ONLY_PREDICTIONS, checking_params, translate_server_errors
from plumbline._errors import InvalidInputError, SessionError, warn
from plumbline._keys import amended, job_text
from plumbline._model import Model
from plumbline._session import active_session, java_class

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = [
    "GeneralizedLinearRegression",
    "GeneralizedLinearRegressionModel",
    "LinearRegression",
    "LinearRegressionModel",
]

_JAVA_PACKAGE = "io.plumbline.ml"

# The values that make solver the key of a job, and not MLlib's parameter.
_OWN_SOLVERS = ("gram", "tsqr")


def _param(name: str, doc: str, converter: Any) -> Param[Any]:
    return Param(Params._dummy(), name, doc, converter)


def _options(value: Any) -> str:
    return job_text(value) if isinstance(value, Mapping) else TypeConverters.toString(value)


def _require_rows(dataset: object, instead: str) -> None:
    if not hasattr(type(dataset), "sparkSession"):
        raise InvalidInputError(f"A pipeline stage takes a Spark DataFrame. For other data, use {instead}.")


def _java_warnings() -> Any:
    return java_class(active_session(), f"{_JAVA_PACKAGE}.StageWarnings")


class _Stage(JavaParams, JavaMLReadable[Any]):
    """What estimators and models share: the parameters that MLlib's lack, and loading."""

    formula = _param("formula", "a formula as in R, in place of featuresCol and labelCol", TypeConverters.toString)
    options = _param("options", "any other keys of a job, as a dict or as the text of a job file", _options)
    replayQuery = _param("replayQuery", "whether to compute columns as data.query did", TypeConverters.toBoolean)

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._setDefault(formula="", options="", replayQuery=False)

    def getFormula(self) -> str:
        return str(self.getOrDefault(self.formula))

    def getOptions(self) -> str:
        return str(self.getOrDefault(self.options))

    def getReplayQuery(self) -> bool:
        return bool(self.getOrDefault(self.replayQuery))

    def setReplayQuery(self, value: bool) -> Self:
        return self._set(replayQuery=value)

    @classmethod
    def read(cls) -> Any:
        _prepare(cls)
        return super().read()

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        if value is None:
            raise InvalidInputError(f"'{param.name}' cannot be None. To unset it, use setParams({param.name}=None).")
        try:
            return super()._make_java_param_pair(param, value)
        except IllegalArgumentException:
            raise InvalidInputError(f"'{param.name}' cannot be {value!r}. See explainParam('{param.name}').") from None


class _Estimator(_Stage, JavaEstimator[Any]):
    def __init__(self, *, formula: str = "", **keywords: Any) -> None:
        """Takes MLlib's parameters. Any other keyword is a key of a job, as in ``plumbline.fit``."""
        # Before MLlib's constructor, which needs a JVM too.
        _prepare(type(self))
        super().__init__()
        self._java_obj = self._new_java_obj(_java_name(type(self)), self.uid)
        self.setParams(**keywords, **({"formula": formula} if formula else {}))

    def setParams(self, **keywords: Any) -> Self:
        """Sets parameters, and puts any other keywords into ``options``. None unsets either kind."""
        keys = {}
        for name, value in keywords.items():
            if not self.hasParam(name) or (name == "solver" and value in _OWN_SOLVERS):
                keys[name] = value
            elif value is None:
                self.clear(self.getParam(name))
            else:
                try:
                    self._set(**{name: value})
                except TypeError as wrong:
                    raise InvalidInputError(str(wrong)) from None
        return self.setOptions(amended(self.getOptions(), keys)) if keys else self

    def setFormula(self, value: str) -> Self:
        return self._set(formula=value)

    def setOptions(self, value: str | Mapping[str, Any]) -> Self:
        return self._set(options=value)

    def _fit(self, dataset: DataFrame) -> Any:
        _require_rows(dataset, "plumbline.fit")
        if is_remote():
            with checking_params():
                return super()._fit(dataset)
        model = super()._fit(dataset)
        warn(_java_warnings().ofFit(model._java_obj, model.linearModel._java), stacklevel=3)
        return model


class _Model(_Stage, JavaModel):
    _summary_class: Any

    @property
    def linearModel(self) -> Model:
        """The model with all its tables and tests, as ``plumbline.fit`` gives it."""
        return Model(active_session(), self._call_java("linearModel"))

    @property
    def summary(self) -> Any:
        """The training statistics. Those that need no rows survive loading."""
        return self._summary_class(self._call_java("summary"))

    def predict(self, value: Any) -> float:
        """The prediction for one vector, or one list of numbers."""
        try:
            features = TypeConverters.toVector(value)
        except TypeError:
            raise InvalidInputError("predict takes one vector. For the rows of a DataFrame, use transform.") from None
        return float(self._call_java("predict", features))

    def _transform(self, dataset: DataFrame) -> DataFrame:
        _require_rows(dataset, "linearModel.predict")
        rows = super()._transform(dataset)
        if not is_remote():
            warn(_java_warnings().ofScoring(self._java_obj, self.linearModel._java, dataset._jdf), stacklevel=3)
        return rows

    def _call_java(self, name: str, *arguments: Any) -> Any:
        if is_remote() and name != "toString":
            raise SessionError(ONLY_PREDICTIONS.format(name=name))
        return super()._call_java(name, *arguments)


class LinearRegressionModel(_Model, regression.LinearRegressionModel):
    """What ``LinearRegression`` fits."""

    _summary_class = regression.LinearRegressionTrainingSummary


class LinearRegression(_Estimator, regression.LinearRegression):
    """Least squares, with an optional penalty: ``LinearRegression(formula="y ~ x", covariance="HC3")``."""

    def _create_model(self, java_model: Any) -> LinearRegressionModel:
        return LinearRegressionModel(java_model)


class GeneralizedLinearRegressionModel(_Model, regression.GeneralizedLinearRegressionModel):
    """What ``GeneralizedLinearRegression`` fits."""

    _summary_class = regression.GeneralizedLinearRegressionTrainingSummary


class GeneralizedLinearRegression(_Estimator, regression.GeneralizedLinearRegression):
    """A generalized linear model: ``GeneralizedLinearRegression(formula="y ~ x", family="poisson")``."""

    def _create_model(self, java_model: Any) -> GeneralizedLinearRegressionModel:
        return GeneralizedLinearRegressionModel(java_model)


def _prepare(stage: type) -> None:
    """Checks that the session can run the stage."""
    if not is_remote():
        java_class(active_session(), _java_name(stage))
    elif pyspark.__version__.startswith("3."):
        raise SessionError("Spark Connect carries pipeline stages from Spark 4 on. Use that, or no remote session.")
    else:
        translate_server_errors()


def _java_name(stage: type) -> str:
    """That of the class here which the stage is, or which it extends."""
    return next(f"{_JAVA_PACKAGE}.{own.__name__}" for own in stage.__mro__ if own.__module__ == _JAVA_PACKAGE)


# PySpark takes a stage's Java name from its Python name when it loads one, and the reverse when it loads a pipeline.
sys.modules[_JAVA_PACKAGE] = sys.modules[__name__]
for _name in __all__:
    globals()[_name].__module__ = _JAVA_PACKAGE
