package io.plumbline;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.plumbline.testing.Cluster;
import io.plumbline.testing.Command;
import io.plumbline.testing.Expect;
import io.plumbline.testing.Sparks;
import io.plumbline.testing.Thorough;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged jar under spark-submit, on separate executor JVMs. */
@Thorough
class ClusterIT {
    @Test
    void givesRsAnswers(@TempDir Path folder) throws Exception {
        JsonNode recorded = new ObjectMapper().readTree(new File("src/test/resources/r/cases.json"));
        List<JsonNode> cases = new ArrayList<>();
        List<String> arguments = new ArrayList<>(List.of(
                "--conf",
                "spark.serializer=org.apache.spark.serializer.KryoSerializer",
                "--conf",
                "spark.sql.files.maxPartitionBytes=6000",
                System.getProperty("application", "target/plumbline.jar"),
                "fit",
                "--format",
                "json",
                "--data",
                new File(Sparks.RIDES).getAbsolutePath()));
        for (JsonNode one : recorded) {
            if (Set.of("nested transforms", "factors", "precision clustered")
                    .contains(one.get("name").asText())) {
                String job = "formula = " + one.get("formula") + "\nobservations = true\nout = \""
                        + folder.resolve("model" + cases.size()) + "\"\n"
                        + one.get("keys").asText();
                arguments.add(Files.writeString(folder.resolve(cases.size() + ".conf"), job)
                        .toString());
                cases.add(one);
            }
        }
        Command submit = new Cluster(folder.resolve("spark")).submit(arguments);

        assertThat(submit.code()).as(submit.err()).isZero();
        assertThat(submit.err()).contains("(executor 0)", "(executor 1)");
        List<String> lines = submit.out().lines().toList();
        assertThat(lines).hasSize(3);
        for (int k = 0; k < lines.size(); k++) {
            JsonNode actual = new ObjectMapper().readTree(lines.get(k)).get("coefficients");
            JsonNode expected = cases.get(k).at("/tables/coefficients");
            for (int j = 0; j < expected.size(); j++) {
                Expect.digits(
                        "t",
                        actual.get(j).get("statistic").asDouble(),
                        expected.get(j).get("statistic").asDouble(),
                        8);
            }
            assertThat(folder.resolve("model" + k + "/observations")).isDirectoryContaining("glob:**.parquet");
        }
    }
}
