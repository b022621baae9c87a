package io.plumbline.s3;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.data.DataSource;
import io.plumbline.internal.data.Input;
import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.s3.Relay.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plumbline lists S3 itself, finds what Spark finds on a disk, and makes no request for each folder. */
@ExtendWith(Store.Shared.class)
class ListingOnS3 {
    private static final int DAYS = 60;

    private static Path disk;

    @BeforeAll
    static void upload(Store store, @TempDir Path folder) throws Exception {
        disk = folder;
        List<String> names = new ArrayList<>(List.of(
                "t/day=1/_temporary/0/a.csv",
                "t/day=1/.a.csv",
                "t/day=2/_a.csv",
                "t/day=2/b.csv._COPYING_",
                "t/day=3/b.csv",
                "t/day=3/c.txt",
                "t/.staging/day=4/a.csv",
                "t/_day=5x/_SUCCESS",
                "t2/day=1/a.csv",
                "_hidden/day=1/a.csv",
                "nested/a.csv",
                "nested/deep/er/a.csv"));
        for (int day = 0; day < DAYS; day++) {
            names.add("t/day=" + day + "/a.csv");
        }
        for (String name : names) {
            Files.createDirectories(folder.resolve(name).getParent());
            Files.writeString(folder.resolve(name), "file\n" + name + "\n");
        }
        Store.mirror(folder, store.bucket("listing"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            t                 | header              | true
            t                 | pathGlobFilter      | *.txt
            t/day=*           | basePath            | ROOT/t
            t/day=*/*.csv     | header              | true
            t/day=*/a.csv     | basePath            | ROOT/t
            {t,t2}/day=?/b*v  | header              | true
            t/day=3/b.csv     | header              | true
            nested            | header              | true
            nested            | recursiveFileLookup | true
            """)
    void findsWhatSparkFinds(String path, String option, String value, Store store) throws IOException {
        Dataset<Row> expected = spark().read()
                .option("header", true)
                .option(option, value.replace("ROOT", disk.toString()))
                .csv(disk + "/" + path);
        DataSource source = DataSource.of(JobKeys.parse("", "Line")
                .with("data.path", "s3a://listing/" + path)
                .with("data.format", "csv")
                .with("data.options." + option, value.replace("ROOT", "s3a://listing")));
        List<Input> opened = new ArrayList<>();
        List<Request> requests =
                store.requestsOf(() -> opened.add(Input.open(spark(), source, new Usage(name -> true, Map.of()))));
        assertThat(opened.get(0).whole().columns()).isEqualTo(expected.columns());
        assertThat(opened.get(0).listed().stream().map(file -> file.path().replace("s3a://listing/", "")))
                .containsExactlyInAnyOrderElementsOf(expected.collectAsList().stream()
                        .map(row -> row.getString(0))
                        .toList());
        assertThat(requests.stream().filter(request -> request.kind().equals("LIST")))
                .hasSizeLessThan(DAYS / 2);
    }
}
