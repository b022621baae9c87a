package io.plumbline.internal.infer;

import static io.plumbline.internal.common.ColumnNames.COOKS_DISTANCE;
import static io.plumbline.internal.common.ColumnNames.GROUP;
import static io.plumbline.internal.common.ColumnNames.LEVERAGE;
import static io.plumbline.internal.common.ColumnNames.MARGIN;
import static io.plumbline.internal.common.ColumnNames.OBSERVED;
import static io.plumbline.internal.common.ColumnNames.PREDICTION;
import static io.plumbline.internal.common.ColumnNames.RESPONSE;
import static io.plumbline.internal.common.ColumnNames.ROLE;
import static io.plumbline.internal.common.ColumnNames.STD_RESIDUAL;

import io.plumbline.internal.common.Names;
import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Sampling;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.numeric.Largest;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/** A bounded random sample of scored rows, for the report's plots. */
public final class Sample implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The table's name. It is not for users, and so is hidden. */
    public static final String TABLE = "_sample";

    /** What a row of the table stands for. */
    public enum Role {
        TRAINING,
        HOLDOUT,
        INFLUENTIAL
    }

    /**
     * One scored row.
     *
     * @param x its value on the {@link #axis}; NaN if there is none
     * @param margin the half width of its prediction interval
     */
    public record Point(
            double x,
            double observed,
            double prediction,
            double margin,
            double standardized,
            double leverage,
            double cooksDistance)
            implements Serializable {}

    /** Some points with the same labels. */
    public record Part(String response, String group, Role role, List<Point> points) {}

    private final Largest<Point> points;

    public Sample(int size) {
        points = new Largest<>(size);
    }

    /** What to plot the response against: a date among the predictors, or else their only column, if that is a number. */
    public static Optional<Field> axis(Recipe recipe) {
        List<Field> columns = recipe.forPrediction().columns();
        return columns.stream()
                .filter(field -> field.kind() == Kind.DATE || field.kind() == Kind.TIMESTAMP)
                .findFirst()
                .or(() -> columns.stream()
                        .filter(field -> columns.size() == 1 && field.kind() == Kind.NUMBER)
                        .findFirst());
    }

    /** The draws of one task. */
    public static SplittableRandom random(Sampling sampling, Partition partition) {
        return new SplittableRandom(sampling.seed() + 31L * partition.index());
    }

    /** Offers n rows. Keeping those with the largest random draws gives a sample that merges. */
    public void add(int n, SplittableRandom random, IntFunction<Point> point) {
        for (int i = 0; i < n; i++) {
            double draw = random.nextDouble();
            if (points.admits(draw)) {
                points.add(draw, point.apply(i));
            }
        }
    }

    public void merge(Sample other) {
        points.merge(other.points);
    }

    public List<Point> points() {
        return points.items();
    }

    public static Table table(List<Part> parts) {
        return TableBuilder.concat(parts.stream()
                .map(part -> new TableBuilder(part.points.size())
                        .text(RESPONSE, i -> part.response)
                        .text(GROUP, i -> part.group)
                        .text(ROLE, i -> Names.spell(part.role))
                        .number("x", i -> part.points.get(i).x)
                        .number(OBSERVED, i -> part.points.get(i).observed)
                        .number(PREDICTION, i -> part.points.get(i).prediction)
                        .number(MARGIN, i -> part.points.get(i).margin)
                        .number(STD_RESIDUAL, i -> part.points.get(i).standardized)
                        .number(LEVERAGE, i -> part.points.get(i).leverage)
                        .number(COOKS_DISTANCE, i -> part.points.get(i).cooksDistance)
                        .build())
                .toList());
    }
}
