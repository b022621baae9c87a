"""What all tests of the package share. .ci/python runs each folder here in a process of its own."""

import json
import os
import re
import sys
from pathlib import Path

import pandas as pd
import pytest

PROJECT = Path(__file__).resolve().parents[3]

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
os.environ["PYSPARK_PYTHON"] = sys.executable


@pytest.fixture(scope="session", autouse=True)
def folder(tmp_path_factory):
    """The working folder: outside the checkout, but with its data, and with settings for a quick and quiet Spark."""
    path = tmp_path_factory.mktemp("work")
    (path / "data").symlink_to(PROJECT / "data")
    (path / "spark-defaults.conf").write_text(
        """
        spark.master local[2]
        spark.ui.enabled false
        spark.ui.showConsoleProgress false
        spark.driver.host 127.0.0.1
        spark.sql.shuffle.partitions 2
        spark.sql.catalogImplementation in-memory
        spark.sql.session.timeZone America/New_York
        spark.driver.extraJavaOptions -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC
        """
    )
    os.environ["SPARK_CONF_DIR"] = str(path)
    os.chdir(path)
    return path


@pytest.fixture(scope="session")
def r():
    """R's answers, from expected.R."""
    return json.loads(Path(__file__).with_name("expected.json").read_text())


@pytest.fixture(scope="session")
def stored():
    return PROJECT / "src" / "test" / "resources" / "formats" / "1"


@pytest.fixture(scope="session")
def belts():
    return pd.read_csv(PROJECT / "data" / "seatbelts.csv")


@pytest.fixture(scope="session")
def snippets():
    """By page of the manual, its blocks of Python."""
    pages = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
    found = {
        page.name: re.findall(r"^```python\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE) for page in pages
    }
    return {name: blocks for name, blocks in found.items() if blocks}
