package io.plumbline.testing;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.LinearModel;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What a model says, as JSON. It uses only the first release's API, so that each release can record its own. */
public final class Answers {
    private static final int ROWS = 12;

    private Answers() {}

    /** The first rows of every table, and some predictions with their intervals. */
    public static JsonNode of(LinearModel model) {
        Map<String, Object> answers = new TreeMap<>();
        for (String name : model.tableNames()) {
            Dataset<Row> table = model.dataset(Sparks.spark(), name);
            answers.put(
                    name,
                    rows(
                            model.tables().containsKey(name)
                                    ? table
                                    : table.orderBy(
                                            table.columns()[0],
                                            Arrays.stream(table.columns())
                                                    .limit(3)
                                                    .toArray(String[]::new))));
        }
        answers.put(
                "predictions",
                rows(model.predictor()
                        .withIntervals()
                        .withBand()
                        .apply(Sparks.rides())
                        .rows()
                        .where("id % 20 = 0")
                        .orderBy("id")
                        .select("prediction", "conf_low", "pred_high", "band_low")));
        return new ObjectMapper().valueToTree(answers);
    }

    public static JsonNode rows(Dataset<Row> table) {
        try {
            return new ObjectMapper()
                    .readTree(table.takeAsList(ROWS).stream()
                            .map(Row::json)
                            .toList()
                            .toString());
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
