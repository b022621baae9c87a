package io.plumbline.internal.run;

import static io.plumbline.internal.common.ColumnNames.NOBS;
import static io.plumbline.internal.common.ColumnNames.ROWS_DROPPED;
import static io.plumbline.internal.common.ColumnNames.ROWS_HELD_OUT;
import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.infer.Holdout;
import io.plumbline.internal.infer.PeriodErrors;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A backtest of a model that no sketch can stand for: each refit reads the rows, with its period as a holdout. */
record RowRefits(Plan plan, Passes passes) {
    /** Takes the design of the model of all rows, which tells which of them are usable. */
    Backtest.Scores scores(Recipe fitted) {
        Timeline timeline = requireNonNull(plan.roles().timeline());
        Recipe bare = fitted.withTerms(List.of(), List.of());
        Periods periods = passes.read(
                "finding the last periods",
                bare,
                new PeriodPass(new SketchPass(bare, plan.roles(), Reduction.TSQR), timeline));
        List<Backtest.Score> scores = new ArrayList<>();
        int count = 0;
        for (Period period : Backtest.scored(timeline, periods)) {
            Plan refit = plan.refit().testedOn(period);
            Passes own = new Passes(passes.rows(), refit.roles(), false);
            scores.add(Backtest.Score.orFailure(period, () -> score(period, refit, own)));
            count += own.count();
        }
        return new Backtest.Scores(periods, scores, count);
    }

    private static Backtest.Score score(Period period, Plan refit, Passes passes) throws IOException {
        Fitter.Fitted fitted = Fitter.fit(refit, new RowFeed(refit, passes), passes, null);
        Table summary = requireNonNull(fitted.tables().get(SummaryTable.NAME)).get();
        Table errors = requireNonNull(fitted.tables().get(Holdout.TABLE)).get();
        return new Backtest.Score(
                period,
                summary.number(0, NOBS),
                Math.round(summary.number(0, ROWS_HELD_OUT) - errors.number(0, ROWS_DROPPED)),
                errors.number(0, NOBS),
                IntStream.range(0, errors.size())
                        .mapToObj(k -> PeriodErrors.ERRORS.stream()
                                .collect(Collectors.toMap(name -> name, name -> errors.number(k, name))))
                        .toList(),
                fitted.estimates().nullSpace().columns(),
                fitted.imprecise(),
                null);
    }
}
