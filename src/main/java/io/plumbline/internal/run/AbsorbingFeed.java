package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.absorb.Absorber;
import io.plumbline.internal.absorb.Absorption;
import io.plumbline.internal.absorb.BridgePass;
import io.plumbline.internal.absorb.Demeaned;
import io.plumbline.internal.absorb.Demeaning;
import io.plumbline.internal.absorb.LevelPass;
import io.plumbline.internal.absorb.Weighting;
import io.plumbline.internal.design.AbsorbedLevels;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.estimate.Fit;
import io.plumbline.internal.family.Family;
import io.plumbline.internal.infer.Ols;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.Sketch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sketches of what the absorbed factors leave of a design. */
final class AbsorbingFeed implements Feed {
    private final Plan plan;
    private final Feed rows;
    private final Passes passes;
    private final List<String> warnings = new ArrayList<>();
    private int droppedLevels;
    private double pairs;
    private boolean cut;
    private @Nullable Absorber absorber;
    private @Nullable Demeaned demeaned;

    AbsorbingFeed(Plan plan, Feed rows, Passes passes) {
        this.plan = plan;
        this.rows = rows;
        this.passes = passes;
    }

    @Override
    public Sketched sketch(Job.Solver solver) throws IOException {
        // The columns as they are give the totals of R², and tell how much of each the effects explain.
        Sketched raw = rows.sketch(solver);
        AbsorbedLevels levels = estimableLevels(raw.layout());
        RowCounts counts = raw.counts();
        if (droppedLevels > 0 || cut) {
            raw = rows.sketch(solver);
            counts = counts.separating(counts.training() - raw.counts().training());
            warnings.add(dropped(counts.separated()));
        }
        Sketch whole = raw.folds().get(0);
        requireInRange(raw.layout(), whole);
        long room = Limits.pairs(levels.size(), passes.rows());
        // Tasks would fill a cross table only to give it up. The estimate also tells the merge how large it is.
        absorber = new Absorber(
                passes, levels, pairs > 1.1 * (double) room ? 0 : Math.min(room, (long) (2 * pairs) + 10_000));
        demeaned = absorber.demean(raw.layout(), new Weighting.Prior(), Demeaning.none(whole.shift(), levels.size()));
        if (absorber.degrees().disconnected() > 1) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "The absorbed levels fall into %,d sets that no row connects. The slopes are right, but compare effects, and predict, only within a set.",
                    absorber.degrees().disconnected()));
        }
        return new Sketched(
                raw.layout(),
                List.of(demeaned.sketch()),
                counts,
                new Ols.Absorbed(absorber.degrees().all(), whole),
                Cancellation.NONE);
    }

    private String dropped(long count) {
        String inLevels = String.format(
                Locale.ROOT,
                "in %,d absorbed levels whose responses are all %s",
                droppedLevels,
                family().takesShares() ? "failures or all successes" : "zero");
        String across = "where two absorbed factors together predict the response without error";
        return String.format(
                Locale.ROOT,
                "%,d rows were dropped, %s. Those have no finite effect, and say nothing of the slopes.",
                count,
                droppedLevels == 0 ? across : cut ? inLevels + ", and " + across : inLevels);
    }

    /** Dropping some rows may leave another level with only failures, or with no rows, and so on. */
    private AbsorbedLevels estimableLevels(Layout layout) {
        Limits.Room room = Limits.absorbedLevels(layout, passes.rows());
        AbsorbedLevels levels = null;
        while (true) {
            LevelPass.Found found = passes.read(
                    "finding the absorbed levels",
                    layout.recipe(),
                    new LevelPass(layout.recipe(), family(), room.levels(), room.advice()));
            pairs = found.pairs();
            AbsorbedLevels estimable = found.estimable();
            if (estimable.factors().stream().anyMatch(factor -> factor.size() == 0)) {
                throw new InvalidInputException(
                        "The absorbed factors separate %s: it does not vary within their levels, so no row is left to fit. Absorb coarser factors.",
                        layout.recipe().responseNames().get(0));
            }
            if (levels != null && !levels.cuts().isEmpty() && levels.size() == estimable.size()) {
                return levels;
            }
            droppedLevels += found.size() - estimable.size();
            levels = estimable;
            passes.absorb(levels);
            if (levels.size() == found.size()) {
                levels = levels.with(found.reachesAnEnd() ? cuts(layout, levels) : List.of());
                if (levels.cuts().isEmpty()) {
                    return levels;
                }
                cut = true;
                passes.absorb(levels);
            }
        }
    }

    private List<AbsorbedLevels.Cut> cuts(Layout layout, AbsorbedLevels levels) {
        if (levels.factors().size() == 1) {
            return List.of();
        }
        // An edge takes half the memory of a pair with its weight.
        BridgePass pass =
                new BridgePass(levels.factors().size(), family(), 2 * Limits.pairs(levels.size(), passes.rows()));
        return pass.cuts(passes.read("finding rows that the effects separate", layout.recipe(), pass), levels.size());
    }

    /** The effects are solved for in sums of squares. */
    private static void requireInRange(Layout layout, Sketch sketch) {
        for (int j = 1; j < layout.width(); j++) {
            double spread = sketch.select(0, j).outOfRange().isPresent()
                    ? Double.NaN
                    : sketch.select(0, j).factor(true).spread(1);
            if (!(spread == 0 || (spread > 1e-100 && spread < 1e100))) {
                throw new InvalidInputException(
                        "The values of %s are too large or too small to take absorbed effects out of. Rescale them.",
                        layout.name(j));
            }
        }
    }

    private Family family() {
        return plan.job().estimator().distribution().family();
    }

    Absorber absorber() {
        return requireNonNull(absorber);
    }

    /** The absorbed part of a fit, whose levels' values are those of least squares unless it has its own. */
    Absorption absorption(Fit fit, boolean withLeverages) {
        Demeaned last = fit.absorbed().map(Fit.Absorbed::demeaned).orElse(requireNonNull(demeaned));
        Demeaning demeaning = last.demeaning();
        AbsorbedLevels levels = absorber().levels();
        double[][] values = fit.absorbed()
                .map(own -> new double[][] {values(level -> own.values()[level], own.constant())})
                .orElseGet(() -> fit.layout()
                        .responses()
                        .mapToObj(j -> values(
                                level -> demeaning.effect(level, j), demeaning.shift()[j]))
                        .toArray(double[][]::new));
        return new Absorption(
                levels,
                absorber().degrees(),
                demeaning,
                values,
                withLeverages ? last.leverages().get().orElse(null) : null);
    }

    /** Every row has one level of the largest factor, which takes the constant. */
    private double[] values(IntToDoubleFunction ofLevel, double constant) {
        AbsorbedLevels levels = absorber().levels();
        int first = levels.size(levels.largest());
        return IntStream.range(0, levels.size())
                .mapToDouble(level -> ofLevel.applyAsDouble(level) + (level < first ? constant : 0))
                .toArray();
    }

    @Override
    public Reread reread() {
        return rows.reread();
    }

    @Override
    public List<String> warnings() {
        return warnings;
    }
}
