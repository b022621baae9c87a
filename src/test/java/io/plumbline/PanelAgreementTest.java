package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Panels;
import io.plumbline.testing.Sparks;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Every case that {@code r/panels.R} recorded from R, and {@code r/panels.py} from pyfixest. */
class PanelAgreementTest {
    /** Of these, only the first rows were recorded. */
    private static final Set<String> BY_ROW = Set.of("predictions", "observations");

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> onePanelAgreesWithR() throws IOException {
        return cases("panels.json", job -> job);
    }

    @TestFactory
    Stream<DynamicTest> randomPanelsAgreeWithDummies() throws IOException {
        return cases("random-panels.json", PanelAgreementTest::eachRandomPanel);
    }

    @TestFactory
    Stream<DynamicTest> randomPanelsAgreeWithPyfixest() throws IOException {
        return cases("pyfixest.json", PanelAgreementTest::eachRandomPanel);
    }

    /** The figure is fixest's, and Stata's. */
    @Test
    void clustersLeaveOutTheEffectsNestedInThem() {
        LinearModel model = Panels.job("invest ~ capital | firm + year", "cluster = firm")
                .withData(Panels.FOLDER + "grunfeld.csv")
                .fit(Sparks::never);

        Expect.digits("capital", model.coefficients().number(0, "std_error"), 0.06328129, 7);
        assertThat(model.toString())
                .contains("clustered by firm (10 clusters); t has 9 degrees", "firm (10 levels), year (20 levels)");
        assertThat(model.warnings()).singleElement().asString().contains("only 10 clusters");
    }

    private static Regression eachRandomPanel(Regression job) {
        return job.withData(Panels.FOLDER + "random-panels.csv").withGroups("panel");
    }

    private Stream<DynamicTest> cases(String file, UnaryOperator<Regression> adjust) throws IOException {
        JsonNode all = new ObjectMapper().readTree(new File(Panels.FOLDER + file));
        return StreamSupport.stream(all.spliterator(), false).map(recorded -> {
            String formula = recorded.get("formula").asText();
            String keys = recorded.get("keys").asText();
            return DynamicTest.dynamicTest(
                    formula + "; " + keys,
                    () -> check(adjust.apply(Panels.job(formula, keys)), keys, recorded.get("tables")));
        });
    }

    private void check(Regression job, String keys, JsonNode tables) throws IOException {
        String out = keys.contains("report") ? folder + "/" + UUID.randomUUID() : null;
        LinearModel model = job.option("out", out).fit(Sparks::spark);
        if (keys.contains("report")) {
            assertThat(model.toHtml()).contains("Coefficients");
        }
        assertThat(model.toString()).startsWith("Formula");
        for (Map.Entry<String, JsonNode> table : tables.properties()) {
            String name = table.getKey();
            LocalTable actual = name.equals("predictions")
                    ? Panels.predict(model.predictor().withUnseenLevelsMissing().withBand(), Panels.PANEL)
                            .rows()
                    : Panels.table(model, name);
            if (!BY_ROW.contains(name)) {
                assertThat(actual.rows()).as(name).hasSize(table.getValue().size());
            }
            compare(name, actual, table.getValue());
        }
    }

    private static void compare(String name, LocalTable actual, JsonNode expected) {
        List<String> columns = actual.names();
        for (int i = 0; i < expected.size(); i++) {
            for (Map.Entry<String, JsonNode> cell : expected.get(i).properties()) {
                String what = name + ", row " + i + ", " + cell.getKey();
                if (cell.getValue().isTextual()) {
                    assertThat(actual.rows().get(i).get(columns.indexOf(cell.getKey())))
                            .as(what)
                            .isEqualTo(cell.getValue().asText());
                } else {
                    Expect.digits(
                            what,
                            Panels.numbers(actual, cell.getKey())[i],
                            cell.getValue().asDouble(Double.NaN),
                            cell.getKey().equals("p_value") ? 6 : 8);
                }
            }
        }
    }
}
