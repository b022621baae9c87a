package io.plumbline.job;

import io.plumbline.error.Names;
import io.plumbline.error.Secrets;
import io.plumbline.formula.Expr;
import io.plumbline.formula.Formula;
import io.plumbline.formula.Parser;
import io.plumbline.variable.Contrasts;
import io.plumbline.variable.FactorOptions;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A validated job.
 *
 * @param resolved the keys and their values, defaults included, as they are stored with the model
 */
public record Job(
        DataSource data,
        Formula formula,
        Map<String, FactorOptions> factors,
        Sampling sampling,
        Solver solver,
        Refine refine,
        RankDeficient rankDeficient,
        Inference inference,
        Tuning tuning,
        Schedule schedule,
        Unseen unseenLevels,
        @Nullable String out,
        boolean overwrite,
        Map<String, Object> resolved)
        implements Serializable {

    public enum Solver {
        AUTO,
        GRAM,
        TSQR
    }

    public enum Refine {
        AUTO,
        ALWAYS,
        NEVER
    }

    public enum RankDeficient {
        DROP,
        MINIMUM_NORM,
        FAIL
    }

    public enum Covariance {
        CLASSICAL,
        HC0,
        HC1,
        HC2,
        HC3,
        CLUSTER;

        public boolean isHeteroskedastic() {
            return this != CLASSICAL && this != CLUSTER;
        }

        public String label() {
            return isHeteroskedastic() ? name() : spell(this);
        }
    }

    /** What becomes of a held-out row with a level that training did not see. */
    public enum Unseen {
        FAIL,
        MISSING
    }

    static final List<String> KEYS = Stream.concat(
                    Stream.concat(Tuning.KEYS.stream(), Schedule.KEYS.stream()),
                    Stream.of(
                            "data",
                            "formula",
                            "factors",
                            "weights",
                            "weight-type",
                            "holdout",
                            "seed",
                            "split-key",
                            "unseen-levels",
                            "solver",
                            "refine",
                            "rank-deficient",
                            "level",
                            "covariance",
                            "cluster",
                            "tests",
                            "diagnostics",
                            "observations",
                            "report",
                            "tables",
                            "out",
                            "overwrite"))
            .toList();

    static Job of(Settings job) {
        job.require(job.has("formula"), "formula", "a formula such as \"y ~ x\"");

        job.require(!job.has("out") || !job.text("out").isBlank(), "out", "a folder");
        Formula formula = Parser.formula(job.text("formula"));
        Tuning tuning = Tuning.of(job);
        Inference inference = Inference.of(job);
        Refine refine = job.choice("refine", Refine.AUTO);
        job.require(refine != Refine.ALWAYS || !job.has("by"), "refine", "auto or never with by");
        job.require(
                tuning.method() == Method.OLS || formula.responses().size() == 1,
                "method",
                "ols for several responses");
        job.onlyIf(
                !tuning.method().shrinks(),
                "to least squares estimates, not to shrunken ones",
                "refine",
                "rank-deficient",
                "covariance",
                "cluster",
                "tables",
                "level");
        job.onlyIf(job.isNumber("holdout") || tuning.folds() > 0, "with a random holdout or random folds", "split-key");
        return new Job(
                DataSource.of(job.section("data", DataSource.KEYS)),
                formula,
                job.entries(
                        "factors",
                        (factors, column) ->
                                factor(factors.section(column, List.of("reference", "levels", "contrasts", "scores")))),
                Sampling.of(job),
                job.choice("solver", Solver.AUTO),
                refine,
                job.choice("rank-deficient", RankDeficient.DROP),
                inference,
                tuning,
                Schedule.of(job, tuning.method(), inference),
                job.choice("unseen-levels", Unseen.FAIL),
                job.optionalText("out"),
                job.flag("overwrite", false),
                job.resolved());
    }

    /**
     * Tells whether the job may use a column of its input, erring towards yes: a query is only searched for the name.
     */
    public Predicate<String> mayUse() {
        List<Expr> parts = Stream.concat(Stream.of(formula), inference.smallerFormulas().values().stream())
                .flatMap(one ->
                        Stream.concat(one.response().walk(), one.predictors().walk()))
                .toList();
        if (formula.predictors().walk().anyMatch(Expr.Dot.class::isInstance)) {
            return name -> true;
        }
        Set<String> named = Stream.of(
                        parts.stream()
                                .flatMap(part ->
                                        part instanceof Expr.Name name ? Stream.of(name.name()) : Stream.empty()),
                        Stream.of(sampling.weights(), inference.cluster(), tuning.foldColumn())
                                .filter(Objects::nonNull),
                        sampling.splitKey().stream(),
                        schedule.by().stream())
                .flatMap(names -> names.map(Names::fold))
                .collect(Collectors.toSet());
        String sql = Names.fold(
                Objects.toString(data.query(), "") + " " + Objects.toString(sampling.holdoutPredicate(), ""));
        return name -> named.contains(Names.fold(name))
                || Pattern.compile("(?<![\\p{L}\\d_])" + Pattern.quote(Names.fold(name)) + "(?![\\p{L}\\d_])")
                        .matcher(sql)
                        .find();
    }

    /** The passwords and tokens among the job's values. */
    public List<String> secrets() {
        return Secrets.among(
                data.options(),
                Stream.concat(
                                data.paths().stream(),
                                Stream.of(out, schedule.state(), data.query()).filter(Objects::nonNull))
                        .toList());
    }

    /** A choice as a job file spells it. */
    public static String spell(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private static FactorOptions factor(Settings factor) {
        factor.onlyIf(
                !factor.has("scores"),
                "without scores, which make the column a number",
                "reference",
                "levels",
                "contrasts");
        Map<String, Double> scores = new LinkedHashMap<>();
        if (factor.isObject("scores")) {
            scores.putAll(factor.entries("scores", Settings::number));
        } else {
            distinct(factor, "scores").forEach(level -> scores.put(level, (double) scores.size()));
        }
        return new FactorOptions(
                factor.optionalText("reference"),
                distinct(factor, "levels"),
                factor.has("contrasts") ? factor.choice("contrasts", Contrasts.TREATMENT) : null,
                scores);
    }

    private static List<String> distinct(Settings factor, String key) {
        List<String> levels = factor.texts(key);
        factor.require(Set.copyOf(levels).size() == levels.size(), key, "a list with no level twice");
        return levels;
    }
}
