import pytest
from pyspark.ml import Pipeline, PipelineModel, regression
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder

import plumbline
from plumbline.ml import GeneralizedLinearRegression, LinearRegression, LinearRegressionModel

FORMULA = "log(drivers) ~ law + log(kms)"


def first_predictions(model, rows):
    return [row.prediction for row in model.transform(rows).head(3)]


def test_a_pipeline_saves_and_loads_before_and_after_its_fit(rows, r, tmp_path):
    Pipeline(stages=[LinearRegression(formula=FORMULA, covariance="HC3")]).save(str(tmp_path / "plan"))
    Pipeline.load(str(tmp_path / "plan")).fit(rows).save(str(tmp_path / "fitted"))
    loaded = PipelineModel.load(str(tmp_path / "fitted"))
    stage = loaded.stages[0]
    assert isinstance(stage, LinearRegressionModel)
    assert stage.getFormula() == FORMULA
    assert first_predictions(loaded, rows) == pytest.approx(r["prediction"], rel=1e-9)
    assert list(stage.linearModel.coefficients.std_error) == pytest.approx(r["hc3"], rel=1e-9)
    assert stage.summary.r2 == pytest.approx(r["r_squared"], rel=1e-9)


def test_the_generalized_stage_is_cross_validated_saved_and_loaded(rows, r, tmp_path):
    right = "DriversKilled ~ law + offset(log(kms))"
    stage = GeneralizedLinearRegression(family="poisson")
    validator = CrossValidator(
        estimator=Pipeline(stages=[stage]),
        estimatorParamMaps=ParamGridBuilder().addGrid(stage.formula, ["DriversKilled ~ 0 + kms", right]).build(),
        evaluator=RegressionEvaluator(labelCol="DriversKilled"),
        numFolds=2,
        seed=1,
    )
    validator.fit(rows).save(str(tmp_path / "tuned"))
    loaded = CrossValidatorModel.load(str(tmp_path / "tuned"))
    best = loaded.bestModel.stages[0]
    assert best.getFormula() == right
    assert [best.intercept, *best.coefficients] == pytest.approx(r["poisson"], rel=1e-8)
    assert first_predictions(loaded, rows) == pytest.approx(r["poisson_mean"], rel=1e-8)


def test_with_vectors_it_takes_the_place_of_mllibs_stage(rows):
    assembled = VectorAssembler(inputCols=["kms", "law"], outputCol="features").transform(rows)
    ours, theirs = (
        stage(labelCol="drivers").setWeightCol("front").fit(assembled)
        for stage in (LinearRegression, regression.LinearRegression)
    )
    assert list(ours.coefficients) == pytest.approx(list(theirs.coefficients), rel=1e-9)
    assert ours.summary.tValues == pytest.approx(theirs.summary.tValues, rel=1e-9)
    assert ours.evaluate(assembled).meanAbsoluteError == pytest.approx(theirs.summary.meanAbsoluteError, rel=1e-9)


def test_a_stage_raises_and_warns_as_fit_does(rows):
    with pytest.raises(plumbline.InvalidInputError, match="Did you mean 'kms'"):
        Pipeline(stages=[LinearRegression(formula="drivers ~ kmz")]).fit(rows)
    with pytest.warns(plumbline.PlumblineWarning, match=r"I\(2 \* law\)"):
        LinearRegression(formula="drivers ~ law + I(2 * law)").fit(rows)
