"""Times glum's Poisson fit of y on the other columns of a Parquet folder.

Prints the median seconds of a warm fit, with reading and standard errors, and
then the first predictor's estimate and standard error. bin/benchmark runs it.
"""

import statistics
import sys
import time

import pandas as pd
from glum import GeneralizedLinearRegressor

ROUNDS = 3


def fit(folder: str) -> tuple[float, float]:
    """Return the first predictor's estimate and standard error."""
    predictors = pd.read_parquet(folder)
    counts = predictors.pop("y")
    model = GeneralizedLinearRegressor(family="poisson", alpha=0, gradient_tol=1e-7)
    model.fit(predictors, counts)
    errors = model.std_errors(predictors, counts, dispersion=1, robust=False)
    # The intercept's error comes first.
    return float(model.coef_[0]), float(errors[1])


def main(folder: str) -> None:
    """Fit once to warm up, and then time the rounds."""
    estimate, error = fit(folder)
    seconds: list[float] = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        fit(folder)
        seconds.append(time.perf_counter() - start)
    print(statistics.median(seconds), estimate, error)


if __name__ == "__main__":
    main(sys.argv[1])
