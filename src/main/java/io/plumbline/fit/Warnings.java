package io.plumbline.fit;

import io.plumbline.design.Recipe;
import io.plumbline.error.Names;
import io.plumbline.inference.Ols;
import io.plumbline.input.Query;
import io.plumbline.job.Job;
import io.plumbline.model.Prediction;
import io.plumbline.model.Replay;
import io.plumbline.rows.RowCounts;
import io.plumbline.solve.Accuracy;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a user should know about a fit, and what to do about it. */
final class Warnings {
    private static final double MANY_DROPPED = 0.1;
    private static final double ILL_CONDITIONED = 1e6;

    private Warnings() {}

    static List<String> of(RowCounts counts) {
        return counts.dropped() > MANY_DROPPED * (double) (counts.dropped() + counts.training())
                ? List.of(String.format(
                        Locale.ROOT,
                        "%,d of %,d rows were dropped for a missing or undefined value. Check that they are missing at random, or take the sparse column out.",
                        counts.dropped(),
                        counts.read()))
                : List.of();
    }

    /** What the job's SQL may not mean, and what of it prediction will not see. */
    static List<String> ofSql(Dataset<Row> source, Job job, Recipe recipe) {
        String query = job.data().query();
        return Stream.of(
                        Query.warnings(source.sparkSession(), query),
                        Query.warnings(
                                source.sparkSession(), "holdout", job.sampling().holdoutPredicate()),
                        Replay.warnings(
                                source,
                                query,
                                Prediction.inputs(recipe, job.schedule().by(), false)))
                .flatMap(List::stream)
                .toList();
    }

    /** Levels that differ only by case or spaces are usually one level, typed twice. */
    static List<String> ofLevels(Recipe recipe) {
        List<String> warnings = new ArrayList<>();
        for (Recipe.Variable variable : recipe.variables()) {
            variable.levels().stream()
                    .collect(Collectors.groupingBy(
                            level -> Names.fold(level).replaceAll("[\\s\\h]", ""), TreeMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .filter(alike -> alike.size() > 1)
                    .findFirst()
                    .ifPresent(alike ->
                            warnings.add(variable.label() + " has levels that differ only by case or spaces, such as '"
                                    + String.join("' and '", alike)
                                    + "'. If they are one, merge them with lower(trim(...)) in data.query."));
        }
        return warnings;
    }

    static String untrusted(Accuracy accuracy) {
        return "The gram solver cannot be trusted here: "
                + (accuracy.rankIsCertain()
                        ? "only about " + accuracy.digits() + " digits are right"
                        : "it cannot tell aliased columns from nearly aliased ones")
                + ". Set solver = auto.";
    }

    static List<String> of(Ols ols, Job.RankDeficient rule) {
        List<String> warnings = new ArrayList<>();
        if (!ols.aliasedNames().isEmpty()) {
            warnings.add("Aliased, because earlier columns explain them: " + Names.list(ols.aliasedNames())
                    + (rule == Job.RankDeficient.MINIMUM_NORM
                            ? ". The estimates are the shortest of many solutions; interpret only those with a standard error."
                            : ". Take them out of the formula, or put them first to keep them."));
        }
        double condition = ols.accuracy().condition();
        if (condition > ILL_CONDITIONED) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The design is ill-conditioned (about %.0e), so small changes in the data move the estimates a lot. Use poly(), or take out columns with a large vif.",
                    condition));
        }
        if (ols.dfResidual() == 0) {
            warnings.add(
                    "There are no residual degrees of freedom, so there are no standard errors. Use more rows or fewer terms.");
            return warnings;
        }
        for (int k = 0; k < ols.responses().size(); k++) {
            if (ols.squares().fitsPerfectly(k)) {
                warnings.add(
                        "Essentially perfect fit of " + ols.responses().get(k)
                                + ": standard errors and tests are rounding noise. Check that it is not constant, or computed from the predictors.");
            }
        }
        return warnings;
    }
}
