package io.plumbline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.InProcess;
import io.plumbline.LinearModel;
import io.plumbline.Predictor;
import io.plumbline.Regression;
import io.plumbline.internal.engine.LocalTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The generated panel that {@code r/panels.R} wrote, and fits of it that need no Spark. */
public final class Panels {
    public static final String FOLDER = "src/test/resources/r/";
    public static final String PANEL = FOLDER + "panel.csv";

    private Panels() {}

    public static Regression job(String formula, String keys) {
        return Regression.parse(keys).option("formula", formula).withData(PANEL);
    }

    public static LinearModel fit(String formula, String keys) {
        return job(formula, keys).fit(Sparks::never);
    }

    /** Any table, also one that grows with the data. */
    public static LocalTable table(LinearModel model, String name) {
        return model.tables().containsKey(name)
                ? LocalTable.of(model.table(name))
                : InProcess.table(model, name).orElseThrow();
    }

    /** Scored rows, and what was said of them. */
    public record Scored(LocalTable rows, List<String> warnings) {}

    public static Scored predict(Predictor predictor, String file) throws IOException {
        List<Scored> found = new ArrayList<>();
        Map<String, @Nullable Object> keys = new HashMap<>();
        keys.put("data.path", file);
        assertThat(InProcess.predict(predictor, keys, local -> found.add(new Scored(local.score(), local.warnings()))))
                .isTrue();
        return found.get(0);
    }

    /** NaN where it is null. */
    public static double[] numbers(LocalTable table, String column) {
        int position = table.names().indexOf(column);
        return table.rows().stream()
                .mapToDouble(row -> row.get(position) instanceof Number number ? number.doubleValue() : Double.NaN)
                .toArray();
    }
}
