package io.plumbline.internal.run;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.data.text.TextTable;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Folds;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Period;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Roles;
import io.plumbline.internal.design.RowExpression;
import io.plumbline.internal.design.Sampling;
import io.plumbline.internal.design.Timeline;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.infer.Restriction;
import io.plumbline.internal.job.Job;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job, checked against the columns of its input before any row is read.
 *
 * @param engine where it runs, as {@code summary} says it
 * @param by the columns that make a group, as the input spells them
 * @param time the column that orders the rows: the job's, or else the formula's only date
 * @param derived what the rows must compute for the roles and the covariance
 */
record Plan(
        Job job,
        String engine,
        Draft draft,
        Roles roles,
        List<String> by,
        List<Derived> derived,
        @Nullable Field time) implements Serializable {
    static Plan of(Job job, Fields fields, String engine) {
        return of(job, fields, List.of(), engine);
    }

    /** The columns tell whole numbers from others. */
    static Plan of(Job job, Fields fields, List<Table.Column> columns, String engine) {
        Sampling sampling = job.sampling();
        Folds folds = job.estimator().folds();
        Field foldColumn = folds.column() == null ? null : scalar(fields, folds.column());
        List<String> by =
                job.by().stream().map(name -> scalar(fields, name).name()).toList();

        // A dot in the formula does not stand for the columns that have a role of their own.
        Set<String> reserved = new HashSet<>(by);
        reserved.add(TextTable.ROW_NAMES);
        Stream.ofNullable(foldColumn).forEach(field -> reserved.add(field.name()));
        Draft draft = Draft.of(
                job.formula(),
                fields,
                job.factors(),
                reserved,
                job.inference().smallerFormulas(),
                job.estimator().distribution().family().takesShares());
        job.estimator().check(draft.recipe());
        Field time = time(job, fields, draft.recipe());
        boolean timed = job.inference().time() != null || job.covariance().needsTime();
        List<Derived> derived = new ArrayList<>();
        job.covariance()
                .labelled()
                .forEach(name ->
                        derived.add(new Derived.Label(name, scalar(fields, name).name())));
        if (!by.isEmpty()) {
            derived.add(new Derived.Group(by));
        }
        List<Field> required = Stream.concat(
                        Stream.of(foldColumn, timed ? time : null).filter(Objects::nonNull),
                        derived.stream().map(Derived::field))
                .toList();
        Derived heldOut = sampling.holdoutPredicate() == null
                ? null
                : new Derived.Condition("holdout", sampling.holdoutPredicate());
        Stream.ofNullable(heldOut).forEach(derived::add);
        Roles roles = new Roles(
                sampling,
                sampling.weights() == null ? null : RowExpression.weights(sampling.weights(), fields),
                sampling.subset() == null ? null : RowExpression.subset(sampling.subset(), fields),
                heldOut == null ? null : heldOut.field(),
                job.splitsAtRandom() ? splitKey(fields, sampling.splitKey()) : List.of(),
                required,
                folds,
                foldColumn,
                timeline(job, fields, columns),
                null);

        return new Plan(job, engine, draft, roles, by, List.copyOf(derived), time);
    }

    /** The same, with transforms that have learned already. */
    Plan frozen(Map<String, double[]> learned) {
        Draft known = new Draft(
                draft.recipe().withLearned(learned), draft.factors(), draft.smallerModels(), draft.instruments());
        return new Plan(job, engine, known, roles.frozen(learned), by, derived, time);
    }

    /** For a backtest's refit: the same model of the same usable rows, with no test and no study of its residuals. */
    Plan refit() {
        Draft untested = new Draft(draft.recipe(), draft.factors(), Map.of(), draft.instruments());
        return new Plan(job.refit(job.sampling().unscored()), engine, untested, roles, by, derived, null);
    }

    /** A refit that trains on the rows before a period, and holds that period's out. */
    Plan testedOn(Period period) {
        return new Plan(
                job.refit(job.sampling().scoringAPeriod()), engine, draft, roles.testedOn(period), by, derived, time);
    }

    /** Whether the fit is sure to read the same rows more than once, even if its levels cost no pass. */
    boolean readsRepeatedly() {
        return job.iterates()
                || job.sampling().holdsOut()
                || job.studiesTrainingRows()
                || job.refine() == Job.Refine.ALWAYS
                || !roles.hasLearned()
                || Learning.needsRows(draft.recipe());
    }

    /** Whether one sketch of the rows for each fold is all that the fit needs. */
    boolean sketchesSuffice() {
        return !readsRepeatedly() && roles.timeline() == null;
    }

    /** Before a pass that keeps so many sketches of a design: finds a mistyped test, and makes room for them. */
    void prepare(Layout model, Layout sketched, Folds sketches, Passes passes) {
        job.inference().restrictions().values().forEach(text -> Restriction.parse(text, model));
        if (!job.iterates() && !Limits.fitsBesideCache(sketched, sketches, passes.rows())) {
            passes.dropCache();
        }
    }

    private static @Nullable Timeline timeline(Job job, Fields fields, List<Table.Column> columns) {
        String name = job.schedule().backtestColumn();
        if (name == null) {
            return null;
        }
        Field field = scalar(fields, name);
        return new Timeline(
                field,
                columns.contains(new Table.Column(field.name(), Table.Type.INTEGER)),
                job.schedule().backtestSize());
    }

    private static @Nullable Field time(Job job, Fields fields, Recipe recipe) {
        String name = job.inference().time();
        if (name != null) {
            Field field = scalar(fields, name);
            if (field.kind() == Kind.TEXT) {
                throw new InvalidInputException(
                        "The time column '%s' is text, which has no order in time. Convert it to a date or a number in data.query.",
                        field.name());
            }
            return field;
        }
        List<Field> dates = recipe.forPrediction().columns().stream()
                .filter(field -> field.kind() == Kind.DATE || field.kind() == Kind.TIMESTAMP)
                .toList();
        if (dates.size() != 1 && job.covariance().needsTime()) {
            throw new InvalidInputException(
                    "covariance = %s needs the key 'time': the column that orders the rows.",
                    job.covariance().label());
        }
        return dates.size() == 1 ? dates.get(0) : null;
    }

    private static Field scalar(Fields fields, String name) {
        Field field = fields.get(name);
        if (field.kind() == Kind.OTHER || field.kind() == Kind.VECTOR) {
            throw new InvalidInputException(
                    "The column '%s' must be a number, text, a boolean, a date or a timestamp. Convert it in data.query.",
                    field.name());
        }
        return field;
    }

    /** Sorted, so that a split does not depend on the order of the columns. */
    private static List<Field> splitKey(Fields fields, List<String> names) {
        Stream<Field> key = names.isEmpty()
                ? fields.all().stream().filter(field -> field.kind() != Kind.OTHER)
                : names.stream().map(name -> scalar(fields, name));
        return key.sorted(Comparator.comparing(field -> Names.fold(field.name())))
                .toList();
    }
}
