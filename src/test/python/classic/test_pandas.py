import numpy as np
import pandas as pd
import pytest

import plumbline

pytestmark = pytest.mark.usefixtures("spark")

Y = [1, 9, 4, 2, 50, 7, 6, 4]
SIZES = ["small", "large", "medium", "small", None, "large", "medium", "small"]


def sized(categories):
    return pd.DataFrame({"y": Y, "size": pd.Categorical(SIZES, categories)})


def terms(*arguments, **keywords):
    return list(plumbline.fit(*arguments, **keywords).coefficients.term)[1:]


def test_a_category_keeps_its_order(r):
    model = plumbline.fit("y ~ size", sized(["tiny", "small", "medium", "large"]))
    assert list(model.coefficients.term)[1:] == ["sizemedium", "sizelarge"]
    assert list(model.coefficients.estimate) == pytest.approx(r["sizes"], rel=1e-12)
    other_order = pd.DataFrame({"size": pd.Categorical(["large"], ["large", "small"])})
    assert model.predict(other_order).first().prediction == pytest.approx(8)


def test_the_order_goes_through_functions_and_queries_and_yields_to_keys():
    frame = sized(["small", "medium", "large"])
    assert terms("y ~ factor(size)", frame, data_query="select * from data where y > 0")[0] == "factor(size)medium"
    assert terms("y ~ size", frame, factors={"size": {"reference": "large"}}) == ["sizesmall", "sizemedium"]


def test_numbers_in_a_category_are_levels():
    frame = pd.DataFrame({"y": Y, "gears": pd.Categorical([10, 4] * 4, [10, 4])})
    model = plumbline.fit("y ~ gears", frame)
    assert list(model.coefficients.term)[1:] == ["gears4"]
    assert model.predict(pd.DataFrame({"gears": [4]})).first().prediction == pytest.approx(5.5)


def test_every_kind_of_missing_value_drops_its_row():
    noise = np.random.default_rng(1).normal(size=(40, 3))
    frame = pd.DataFrame(
        {
            "y": noise[:, 0],
            "float": noise[:, 1].astype("float32"),
            "text": pd.Series(["a", "b"] * 20, dtype=object),
            "string": pd.Series(["c", "c", "d", "d"] * 10, dtype="string"),
            "count": pd.array(np.arange(40) ** 2 % 7, "UInt8"),
            "flag": pd.array(noise[:, 2] > 0, "boolean"),
            "time": pd.date_range("2024-01-01", periods=40),
        }
    )
    for row, column in enumerate(frame.columns):
        frame.loc[row, column] = np.nan if column == "text" else None
    summary = plumbline.fit("y ~ .", frame).summary
    assert (summary.nobs[0], summary.rows_dropped[0], summary["rank"][0]) == (33, 7, 7)


def test_a_time_with_no_zone_keeps_its_clock():
    times = pd.date_range("2024-03-10", periods=8, freq="h")
    frame = pd.DataFrame({"y": Y, "clock": times, "instant": times.tz_localize("Asia/Tokyo")})
    for term in ("hour(clock)", 'hour(instant, tz = "Asia/Tokyo")'):
        fitted = plumbline.fit(f"y ~ {term}", frame).coefficients.estimate
        assert list(fitted) == pytest.approx(list(np.polyfit(range(8), Y, 1)[::-1]))


def test_a_column_of_mixed_types_stops_only_a_formula_that_uses_it():
    frame = pd.DataFrame({"y": Y, 0: range(8), "mixed": [1, "a"] * 4, "lists": [[1]] * 8})
    assert terms("y ~ `0`", frame) == ["`0`"]
    with pytest.raises(plumbline.InvalidInputError, match="The column 'mixed' is not a number"):
        plumbline.fit("y ~ mixed", frame)
