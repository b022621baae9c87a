package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.infer.PeriodErrors;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.numeric.Sketch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A backtest from sketches: the earlier periods' are merged and fitted, and a period's own gives its errors. */
final class SketchRefits {
    /** A refit has lost digits to cross-products. */
    private static final class NeedsTsqr extends RuntimeException {
        private static final long serialVersionUID = 1L;

        NeedsTsqr() {
            super(null, null, false, false);
        }
    }

    private final Plan plan;
    private final Timeline timeline;
    private final History history;
    private final Passes unread;

    SketchRefits(Plan plan, History history, Passes passes) {
        this.plan = plan.refit();
        this.history = history;
        timeline = requireNonNull(plan.roles().timeline());
        unread = new Passes(passes.rows(), plan.roles(), false);
    }

    Backtest.Scores scores() throws IOException {
        try {
            return scores(history.dated(plan.job().solver()));
        } catch (NeedsTsqr e) {
            return scores(history.dated(Job.Solver.TSQR));
        }
    }

    private Backtest.Scores scores(History.Dated dated) {
        Periods periods = dated.periods();
        List<Period> scored = Backtest.scored(timeline, periods);
        Map<Period, Sketches> predictable = predictable(periods, scored);
        Sketches before = Sketches.empty(periods.recipe());
        before.merge(periods.earlier());
        List<Backtest.Score> scores = new ArrayList<>();
        periods.recent().forEach((period, own) -> {
            if (scored.contains(period)) {
                scores.add(Backtest.Score.orFailure(
                        period, () -> score(period, dated, before, predictable.getOrDefault(period, own))));
            }
            before.merge(own);
        });
        return new Backtest.Scores(periods, scores, 0);
    }

    /** For each period that brings a new level, its other rows. Only these cost a read. */
    private Map<Period, Sketches> predictable(Periods periods, List<Period> scored) {
        Map<Period, List<BitSet>> known = new LinkedHashMap<>();
        List<BitSet> seen = union(logicalLevels(periods), periods.earlier().levels());
        for (Map.Entry<Period, Sketches> period : periods.recent().entrySet()) {
            List<BitSet> before = seen;
            seen = union(before, period.getValue().levels());
            if (scored.contains(period.getKey()) && !seen.equals(before)) {
                known.put(period.getKey(), before);
            }
        }
        Map<Period, Sketches> predictable = new HashMap<>();
        if (!known.isEmpty()) {
            List<Period> wanted = List.copyOf(known.keySet());
            Sketches[] found = history.read(
                    known.keySet(),
                    "leaving new levels out of the backtest",
                    periods.recipe(),
                    new KnownLevelsPass(
                            new SketchPass(periods.recipe(), plan.roles(), reduction(periods)),
                            timeline,
                            wanted,
                            List.copyOf(known.values())));
            IntStream.range(0, found.length).forEach(k -> predictable.put(wanted.get(k), found[k]));
        }
        return predictable;
    }

    /** Levels that are not learned from the rows, and that every refit therefore has. */
    private List<BitSet> logicalLevels(Periods periods) {
        List<BitSet> levels = new ArrayList<>();
        for (Recipe.Variable variable : periods.recipe().variables()) {
            BitSet given = new BitSet();
            if (!plan.draft().factors().containsKey(levels.size())) {
                given.set(0, variable.levels().size());
            }
            levels.add(given);
        }
        return levels;
    }

    private static List<BitSet> union(List<BitSet> some, List<BitSet> others) {
        return IntStream.range(0, some.size())
                .mapToObj(v -> {
                    BitSet both = (BitSet) some.get(v).clone();
                    both.or(others.get(v));
                    return both;
                })
                .toList();
    }

    private Backtest.Score score(Period period, History.Dated dated, Sketches before, Sketches own) throws IOException {
        Layout saturated = new Layout(dated.periods().recipe());
        Reduction reduction = reduction(dated.periods());
        Feed.Sketched training = before.recoded(plan.draft(), dated.recipe(), saturated);
        Feed feed = new Feed() {
            @Override
            public Sketched sketch(Job.Solver solver) {
                if (solver == Job.Solver.TSQR && reduction != Reduction.TSQR) {
                    throw new NeedsTsqr();
                }
                return new Sketched(
                        training.layout(),
                        training.folds(),
                        new RowCounts(Periods.rows(before), 0, 0, 0),
                        null,
                        training.lost());
            }

            @Override
            public Reread reread() {
                return Reread.THE_HISTORY;
            }
        };
        Fitter.Fitted fitted = Fitter.fit(plan, feed, unread, null);

        Layout layout = new Layout(fitted.recipe());
        ColumnMap map = Recoding.map(saturated, layout);
        Sketch earlier = merged(before, reduction, saturated);
        Sketch rows = merged(own, reduction, saturated).map(map);
        return new Backtest.Score(
                period,
                nobs(earlier),
                rows.rows(),
                nobs(rows),
                IntStream.range(0, fitted.recipe().responses().size())
                        .mapToObj(k -> PeriodErrors.of(
                                layout,
                                fitted.estimates(),
                                k,
                                rows,
                                PeriodErrors.mean(earlier, saturated.firstResponse() + k)))
                        .toList(),
                fitted.estimates().nullSpace().columns(),
                fitted.imprecise(),
                null);
    }

    private double nobs(Sketch sketch) {
        return plan.job().sampling().isFrequency() ? sketch.weight() : (double) sketch.rows();
    }

    private static Sketch merged(Sketches folds, Reduction reduction, Layout layout) {
        Sketch all = reduction.empty(layout.width());
        folds.byFold().values().forEach(all::merge);
        return all;
    }

    private static Reduction reduction(Periods periods) {
        Sketches some = requireNonNull(periods.recent().lastEntry()).getValue();
        return some.byFold().values().iterator().next().reduction();
    }
}
