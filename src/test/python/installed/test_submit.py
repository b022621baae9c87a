"""Scripts in processes of their own, as users run them."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import plumbline


def test_the_package_carries_a_jar_for_each_spark():
    assert Path(plumbline.jar("3.5.10")).name == "plumbline-spark3.jar"
    assert Path(plumbline.jar("4.0.5")).name == "plumbline.jar"
    assert "site-packages" in plumbline.jar()
    with pytest.raises(plumbline.SessionError, match="3.5 and 4"):
        plumbline.jar("3.4.4")


def test_the_manuals_script_runs_under_spark_submit(snippets, folder, r):
    (folder / "fit.py").write_text(next(block for block in snippets["python.md"] if block.startswith("# fit.py")))
    manual = (Path(__file__).resolve().parents[4] / "docs" / "python.md").read_text()
    command = re.search(r"^spark-submit .*fit\.py$", manual, re.MULTILINE).group()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["SPARK_HOME"] + "/bin", os.environ["PATH"]])
    subprocess.run(["bash", "-c", command], env={**os.environ, "PATH": path}, check=True)
    coefficients = pd.read_parquet(folder / "models" / "submitted" / "coefficients")
    assert list(coefficients.estimate) == pytest.approx(r["estimates"], rel=1e-9)


def test_a_session_without_the_jar_is_told_how_to_add_it():
    script = """
import plumbline
from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
for call in (plumbline.session, plumbline.ml.LinearRegression, lambda: plumbline.fit("y ~ x", "a.csv")):
    try:
        call()
    except plumbline.SessionError as error:
        print(error)
"""
    lines = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert len(re.findall(r"^This Spark session lacks .*plumbline\.jar\(\).*$", lines, re.MULTILINE)) == 3
