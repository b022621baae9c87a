package io.plumbline.model;

import static java.util.Objects.requireNonNull;

import io.plumbline.design.Recipe;
import io.plumbline.error.InvalidInputException;
import io.plumbline.error.Names;
import io.plumbline.inference.Estimates;
import io.plumbline.storage.Location;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model as it is stored.
 *
 * @param job the resolved keys of the job that fitted it
 * @param tables the small result tables, by name, in the order in which they are shown
 * @param large the tables that grow with the data, by name
 */
public record FittedModel(
        Map<String, Object> job,
        Recipe recipe,
        Estimates estimates,
        Map<String, Table> tables,
        Map<String, LargeTable> large, Provenance provenance) implements Serializable {
    public static final String WARNINGS = "warnings";
    public static final String OBSERVATIONS = "observations";

    /** Every small table that some model has. */
    public static final List<String> TABLES = List.of(
            "coefficients", "summary", "anova", "drop_one", "tests", "holdout", "path", "selection", "path_coefficients", "spectrum", "directions",
            "orthogonalization", "residual_covariance", "residuals", "influential", WARNINGS);

    public String formula() {
        return String.valueOf(job.get("formula"));
    }

    /** The confidence level that the job asked for. */
    public double level() {
        return ((Number) requireNonNull(job.get("level"))).doubleValue();
    }

    public Table table(String name) {
        Table table = tables.get(name);
        if (table == null) {
            throw new InvalidInputException(
                    "The model has no table '%s'. %s",
                    name,
                    Names.suggest(
                            name,
                            Stream.concat(tables.keySet().stream(), large.keySet().stream())
                                    .toList()));
        }
        return table;
    }

    public List<String> warnings() {
        Table table = table(WARNINGS);
        return IntStream.range(0, table.size())
                .mapToObj(i -> table.text(i, "message"))
                .toList();
    }

    /** This model, with its large tables in another folder. */
    FittedModel movedTo(Location folder) {
        Map<String, LargeTable> moved = new LinkedHashMap<>();
        large.forEach((name, table) ->
                moved.put(name, new LargeTable(folder.child(name).path().toString(), table.bytes())));
        return new FittedModel(job, recipe, estimates, tables, moved, provenance);
    }
}
