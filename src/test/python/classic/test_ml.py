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


def test_a_wrong_parameter_or_folder_is_a_value_error(rows, tmp_path):
    for keywords, message in [({"family": "poison"}, "'family' cannot be 'poison'"), ({"regParam": "a"}, "regParam")]:
        with pytest.raises(plumbline.InvalidInputError, match=message):
            GeneralizedLinearRegression(formula=FORMULA, **keywords).fit(rows)
    LinearRegression().save(str(tmp_path / "plan"))
    with pytest.raises(plumbline.InvalidInputError, match="Load it with that class"):
        LinearRegressionModel.load(str(tmp_path / "plan"))


def test_keywords_replace_and_remove_earlier_ones(rows):
    stage = LinearRegression(
        formula=FORMULA, options='{"covariance": "HC3"}', weightCol="kms", solver="tsqr", tests={"first": "law = 0"}
    )
    model = stage.setParams(covariance=None, weightCol=None, tests={"second": "law = 1"}).fit(rows).linearModel
    summary = model.summary.iloc[0]
    assert (summary.covariance, summary.solver, summary.weight_sum) == ("classical", "tsqr", 192)
    assert list(model.table("tests").name) == ["second"]


def test_the_powers_of_tweedie_may_be_keys(rows):
    formula, keys = "drivers ~ law + log(kms)", {"family": "tweedie", "variance_power": 1.5, "link_power": 0}
    staged = GeneralizedLinearRegression(formula=formula, **keys).fit(rows)
    plain = plumbline.fit(formula, rows, **keys)
    assert first_predictions(staged, rows) == pytest.approx([row.prediction for row in plain.predict(rows).head(3)])


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"regParam": 0.1, "method": "lasso", "lambda_": 100}, "replace these keys of its options: lambda, method"),
        ({"fitIntercept": False}, "fitIntercept is not used"),
        ({"family": "tweedie", "link": "log"}, "link is not used"),
        ({"variancePower": 1.5}, "unless the parameter family is tweedie"),
    ],
)
def test_what_has_no_effect_is_a_warning(rows, keywords, message):
    with pytest.warns(plumbline.PlumblineWarning, match=message):
        GeneralizedLinearRegression(formula=FORMULA, **keywords).fit(rows)


def test_a_fitted_stage_warns_and_refuses_as_predict_does(rows, belts):
    with pytest.warns(plumbline.PlumblineWarning):
        model = LinearRegression(formula="drivers ~ kms", data_query="select drivers, kms / 2 kms from data").fit(rows)
    with pytest.warns(plumbline.PlumblineWarning, match="The training query redefines 'kms'"):
        model.transform(rows)
    with pytest.raises(plumbline.InvalidInputError, match="linearModel.predict"):
        model.transform(belts)
    with pytest.raises(plumbline.InvalidInputError, match="use transform"):
        model.predict(rows)
    assert model.predict([0]) == model.intercept


def test_a_pipeline_of_the_first_release_opens(spark, stored):
    pipeline = PipelineModel.load(str(stored / "pipeline"))
    estimates = pipeline.stages[0].linearModel.coefficients.set_index("term").estimate
    expected = estimates["(Intercept)"] + 2 * estimates["km"] + estimates["bikecity"]
    assert pipeline.transform(spark.sql("select 2 km, 'city' bike")).first().guess == pytest.approx(expected)
