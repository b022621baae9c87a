package io.plumbline.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.internal.design.Design;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Kind;
import io.plumbline.internal.engine.LocalRows;
import io.plumbline.internal.engine.Rows;
import io.plumbline.internal.engine.spark.Schemas;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.internal.numeric.Matrix;
import io.plumbline.testing.Sparks;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The design matrices of 400 random formulas, as {@code r/designs.R} recorded them. */
class RandomDesignsTest {
    @TestFactory
    Stream<DynamicTest> designs() throws IOException {
        Dataset<Row> rides = Sparks.spark()
                .createDataFrame(Sparks.rides().takeAsList(24), Sparks.rides().schema());
        Fields fields = Schemas.fields(rides, name -> true);
        Frame frame = new Frame(fields.all());
        frame.setRows(24);
        List<Row> rows = rides.collectAsList();
        for (Field field : fields.all()) {
            for (int i = 0; i < rows.size(); i++) {
                Object value = rows.get(i).getAs(field.name());
                if (field.kind() == Kind.TEXT) {
                    frame.texts(field.name())[i] = (String) value;
                } else {
                    frame.numbers(field.name())[i] =
                            value instanceof Number number ? number.doubleValue() : Boolean.TRUE.equals(value) ? 1 : 0;
                }
            }
        }
        try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("/r/designs.jsonl.gz"))) {
            List<JsonNode> recorded = new ObjectMapper()
                    .readerFor(JsonNode.class)
                    .<JsonNode>readValues(in)
                    .readAll();
            assertThat(recorded).hasSize(400);
            return recorded.stream()
                    .map(design -> DynamicTest.dynamicTest(
                            design.get("formula").asText(), () -> check(design, fields, frame)));
        }
    }

    private static void check(JsonNode expected, Fields fields, Frame frame) {
        String formula = expected.get("formula").asText();
        Job job = Job.of(JobKeys.EMPTY.with("formula", formula));
        Plan plan = Plan.of(job, fields, "in-process");
        Rows rows = new LocalRows(
                List.of(),
                Rows.Size.SMALL,
                Rows.Heap.own(),
                read -> List.of(frame).iterator(),
                LocalRows.Overflow::inMemory);
        Passes passes = new Passes(rows, plan.roles(), false);
        Design design = new Design(Learning.complete(plan.draft(), passes), UnseenLevels.FAIL);
        boolean[] all = new boolean[frame.rows()];
        Arrays.fill(all, true);
        Matrix block = design.fill(design.evaluate(frame, all));

        assertThat(new ObjectMapper()
                        .<JsonNode>valueToTree(design.layout().names())
                        .toString())
                .as(formula)
                .isEqualTo(expected.get("names").toString());
        for (int j = 0; j < design.layout().predictors(); j++) {
            for (int i = 0; i < frame.rows(); i++) {
                double value = expected.get("columns").get(j).get(i).asDouble();
                assertThat(block.get(i, design.layout().firstPredictor() + j))
                        .as("%s at %d, %d", formula, i, j)
                        .isCloseTo(value, within(1e-10 * (1 + Math.abs(value))));
            }
        }
    }
}
