package io.plumbline.internal.estimate;

import io.plumbline.internal.design.Folds;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Settings;
import java.io.Serializable;
import java.util.List;

/**
 * The method, the values to try for its parameter, and how to choose among them.
 *
 * @param values of λ, the lasso's bound or the number of components; empty for the default path
 * @param byBound whether the values are the lasso's bounds
 */
public record Tuning(
        Method method,
        List<Double> values,
        boolean byBound,
        List<Double> alphas,
        boolean standardize,
        Criterion criterion,
        Folds folds,
        double fToEnter,
        double fToLeave)
        implements Serializable {
    /** The table of the steps of shrinkage. */
    public static final String PATH = "path";

    /** The table of the steps of a search for terms. */
    public static final String SELECTION = "selection";

    public static final Key CRITERION = Key.of("criterion");
    public static final Key FOLDS = Key.shaping("folds");

    public enum Criterion {
        AIC,
        BIC,
        CP,
        GCV,
        CV,
        CV_1SE,
        F_TEST;

        public boolean crossValidates() {
            return this == CV || this == CV_1SE;
        }
    }

    public static Tuning of(Method method, Settings job) {
        job.onlyIf(!job.has("lambda"), "to the lasso, in place of lambda", "bound");
        String key = method == Method.PCR ? "components" : job.has("bound") ? "bound" : "lambda";
        List<Double> values = job.numbers(key).stream().distinct().toList();
        job.require(
                values.stream().allMatch(value -> value >= 0 && (method != Method.PCR || value % 1 == 0)),
                key,
                method == Method.PCR ? "whole numbers from 0" : "0 or more");
        List<Double> alphas = job.numbers("alpha").isEmpty()
                ? List.of(method == Method.ELASTIC_NET ? job.number("alpha", 0.5) : 1)
                : job.numbers("alpha");
        job.require(alphas.stream().allMatch(alpha -> alpha >= 0 && alpha <= 1), "alpha", "from 0 to 1");

        boolean choosing = method.selects() || (method.shrinks() && (values.size() != 1 || alphas.size() > 1));
        job.onlyIf(choosing, "where there is more than one model to choose from", "criterion");
        Criterion criterion = choosing
                ? job.choice("criterion", method.shrinks() || job.has("folds") ? Criterion.CV : Criterion.AIC)
                : Criterion.AIC;
        job.require(
                criterion != Criterion.F_TEST || (method.selects() && method != Method.BEST_SUBSET),
                "criterion",
                "another: f-test is for forward, backward and stepwise");
        job.require(
                criterion != Criterion.GCV || method.shrinks(),
                "criterion",
                "another: gcv is for ridge, lasso and pcr");
        job.require(
                !choosing || criterion.crossValidates() || method != Method.ELASTIC_NET,
                "criterion",
                "cv or cv-1se for the elastic net");
        job.onlyIf(criterion.crossValidates() || !choosing, "with criterion = cv or cv-1se", "folds");
        job.onlyIf(
                criterion == Criterion.F_TEST && method != Method.BACKWARD,
                "with criterion = f-test, going forward or stepwise",
                "f-enter");
        job.onlyIf(
                criterion == Criterion.F_TEST && method != Method.FORWARD,
                "with criterion = f-test, going backward or stepwise",
                "f-leave");

        boolean byColumn = job.has("folds") && !job.isNumber("folds");
        boolean random = !byColumn && (job.has("folds") || criterion.crossValidates());
        long folds = random ? job.whole("folds", 10) : 0;
        job.require(
                !random || (folds >= 2 && folds <= Folds.MAX), "folds", "a column, or a count from 2 to " + Folds.MAX);
        double enter = criterion == Criterion.F_TEST
                ? job.number("f-enter", Math.max(4, job.has("f-leave") ? job.number("f-leave") : 0))
                : 0;
        double leave = criterion == Criterion.F_TEST ? job.number("f-leave", enter) : 0;
        job.require(leave >= 0 && leave <= enter, "f-leave", "from 0 to f-enter");
        return new Tuning(
                method,
                values,
                key.equals("bound"),
                alphas.stream().distinct().toList(),
                method.shrinks() && job.flag("standardize", true),
                criterion,
                new Folds((int) folds, byColumn ? job.text("folds") : null),
                enter,
                leave);
    }
}
