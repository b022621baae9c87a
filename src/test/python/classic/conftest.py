import pytest

import plumbline


@pytest.fixture(scope="session")
def spark(folder):
    return plumbline.session()


@pytest.fixture(scope="session")
def rows(spark):
    return spark.read.csv("data/seatbelts.csv", header=True, inferSchema=True).cache()
