package io.plumbline.internal.estimate;

import static io.plumbline.internal.common.ColumnNames.RSS;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.infer.Ols;
import io.plumbline.table.Table;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Scores that trade a model's fit against its number of coefficients. Lower is better. */
record Criteria(Ols full) {
    double score(Tuning.Criterion criterion, double rss, double coefficients) {
        double n = full.nobs();
        return switch (criterion) {
            case BIC -> Math.log(n) * (coefficients + 1) - 2 * full.logLikelihood(rss);
            case CP -> rss / Math.pow(full.sigma(0), 2) + 2 * coefficients - n;
            case GCV -> coefficients < n ? rss / n / Math.pow(1 - coefficients / n, 2) : Double.NaN;
            default -> 2 * (coefficients + 1) - 2 * full.logLikelihood(rss);
        };
    }

    void requireDefined(Tuning.Criterion criterion) {
        if (criterion == Tuning.Criterion.CP && !(full.sigma(0) > 0)) {
            throw new InvalidInputException(
                    "Cp needs the residual variance of the full model, which fits exactly. Use criterion = cv.");
        }
    }

    Table table(double[] rss, IntToDoubleFunction coefficients, Tuning.Criterion... criteria) {
        TableBuilder table = new TableBuilder(rss.length).number(RSS, i -> rss[i]);
        for (Tuning.Criterion criterion : criteria) {
            table.number(Names.spell(criterion), i -> score(criterion, rss[i], coefficients.applyAsDouble(i)));
        }
        return table.build();
    }

    /** The first index with the least score; NaN is the worst. */
    static int least(int count, IntToDoubleFunction score) {
        return IntStream.range(0, count)
                .boxed()
                .min(Comparator.comparingDouble(score::applyAsDouble))
                .orElseThrow();
    }
}
