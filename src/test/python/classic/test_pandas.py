import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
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


def test_a_level_is_the_same_as_an_integer_a_float_or_a_category():
    forms = [pd.Series([10, 4] * 4), pd.Series([10.0, 4.0] * 4)]
    forms += [form.astype("category") for form in forms]
    for trained, others in ((forms[1], forms[3:]), (forms[3], forms[:3])):
        model = plumbline.fit(
            "y ~ factor(gears)", pd.DataFrame({"y": Y, "gears": trained}), factors={"gears": {"reference": 10.0}}
        )
        assert model.coefficients.term[1] == "factor(gears)4"
        for form in others:
            scored = model.predict(pd.DataFrame({"gears": form[:2]})).collect()
            assert [row.prediction for row in scored] == pytest.approx([15.25, 5.5])


def test_arrows_category_keeps_its_order_and_an_empty_one_does_no_harm():
    frame = sized(["small", "medium", "large"]).assign(empty=pd.Categorical([None] * 8))
    frame["size"] = pd.arrays.ArrowExtensionArray(pa.array(frame["size"]))
    assert terms("y ~ size", frame) == ["sizemedium", "sizelarge"]


def test_the_unique_values_of_a_column_can_be_its_levels():
    frame = sized(["small", "medium", "large"]).dropna()
    assert terms("y ~ size", frame, factors={"size": {"levels": frame["size"].unique()}}) == ["sizelarge", "sizemedium"]
    days = pd.DataFrame({"y": Y, "day": pd.to_datetime(["2024-02-01", "2024-01-01"] * 4).as_unit("ns")})
    levels = {"day": {"levels": days.day.to_numpy()[:2]}}
    assert terms("y ~ day", days.astype({"day": "category"}), factors=levels) == ["day2024-01-01 00:00:00"]


def test_a_backtest_does_not_take_a_category_for_text():
    frame = pd.DataFrame({"y": Y, "term": pd.Categorical(["spring", "fall"] * 4, ["spring", "fall"])})
    with pytest.raises(plumbline.InvalidInputError, match="'term' is a category"):
        plumbline.fit("y ~ 1", frame, backtest={"column": "term", "last": 1})


def test_times_of_mixed_kinds_are_refused_and_not_cut():
    clock = datetime.datetime(2024, 1, 1, 13)
    for times in ([clock.date(), clock], [clock, clock.replace(tzinfo=datetime.timezone(datetime.timedelta(hours=9)))]):
        with pytest.raises(plumbline.InvalidInputError, match="The column 't' is not a number"):
            plumbline.fit("y ~ t", pd.DataFrame({"y": Y, "t": times * 4}))


def test_a_duration_can_be_converted_as_its_error_advises():
    frame = pd.DataFrame({"y": Y, "wait": pd.to_timedelta(range(8), unit="s")})
    model = plumbline.fit("y ~ seconds", frame, data_query="select *, bigint(wait) as seconds from data")
    assert list(model.coefficients.estimate) == pytest.approx(list(np.polyfit(range(8), Y, 1)[::-1]))
    assert model.predict(frame).collect()[3].wait == datetime.timedelta(seconds=3)
