"""Records pyfixest's answers on the generated random panels.

Run from this folder, after panels.R: python -W ignore panels.py. Needs pyfixest 0.60.
"""

import json
from pathlib import Path

import pandas as pd
import pyfixest as pf

# The formula, the job's keys, and pyfixest's covariance. It takes every panel to be
# connected, so standard errors are recorded only for workers and years, which are.
CASES: list[tuple[str, str, str | dict[str, str] | None]] = [
    ("y ~ x + z | worker + firm + year", "", None),
    ("y ~ x + z | worker + year", "", "iid"),
    ("y ~ x + z | worker + year", "covariance = HC1", "HC1"),
    ("y ~ x + z | worker + year", "cluster = worker", {"CRV1": "worker"}),
    ("y ~ x | worker + year | d ~ z + z2", "cluster = worker", {"CRV1": "worker"}),
    ("visits ~ x + z | worker + year", "family = poisson", None),
]


def coefficients(formula: str, vcov: str | dict[str, str] | None, panel: pd.DataFrame) -> list[dict[str, str | float]]:
    """The rows of one panel's table, with an instrumented term last."""
    options = {"vcov": vcov or "iid", "fixef_rm": "none", "fixef_tol": 1e-12}
    if formula.startswith("visits"):
        seen = panel[panel.groupby("worker")["visits"].transform("sum") > 0]
        fit = pf.fepois(formula, seen, iwls_tol=1e-14, iwls_maxiter=100, **options)
    else:
        fit = pf.feols(formula, panel, **options)
    return [
        {"term": term, "estimate": fit.coef()[term]} | ({"std_error": fit.se()[term]} if vcov else {})
        for term in sorted(fit.coef().index, key=lambda name: name == "d")
    ]


def main() -> None:
    """Writes one case a line."""
    panels = [panel for _, panel in pd.read_csv("random-panels.csv").groupby("panel")]
    lines = []
    for formula, keys, vcov in CASES:
        rows = [row for panel in panels for row in coefficients(formula, vcov, panel)]
        case = {"formula": formula, "keys": keys, "tables": {"coefficients": rows}}
        lines.append(json.dumps(case))
    Path("pyfixest.json").write_text("[\n" + ",\n".join(lines) + "\n]\n")


if __name__ == "__main__":
    main()
