package io.plumbline.s3;

import static io.plumbline.testing.Sparks.spark;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.DataSource;
import io.plumbline.internal.data.Input;
import io.plumbline.internal.data.Listing;
import io.plumbline.internal.data.text.Usage;
import io.plumbline.internal.keys.JobKeys;
import io.plumbline.s3.Relay.Request;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.PathFilter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plumbline lists S3 itself, finds what Spark finds on a disk, and makes no request for each folder. */
@ExtendWith(Store.Shared.class)
class ListingOnS3 {
    private static final int DAYS = 60;

    /** A user's own choice of files. */
    public static final class NoText implements PathFilter {
        @Override
        public boolean accept(org.apache.hadoop.fs.Path path) {
            return !path.getName().endsWith(".txt");
        }
    }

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
                "nested/_metadata",
                "nested/_metadata2/a.csv",
                "nested/~$old/a.csv",
                "deep/r=1/d=1/a.csv",
                "deep/r=1/d=10/a.csv",
                "deep/r=2/d=1/a.csv",
                "deep/r=2/d=2/a.csv",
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
            t/day=1           | header              | true
            t/day={1,2}       | basePath            | ROOT/t
            deep/*/d=1        | basePath            | ROOT/deep
            deep/*/{d=1/,d=2/} | basePath           | ROOT/deep
            t/day=3           | mapreduce.input.pathFilter.class | io.plumbline.s3.ListingOnS3$NoText
            nested            | header              | true
            nested            | recursiveFileLookup | true
            """)
    void findsWhatSparkFinds(String path, String option, String value, Store store) throws IOException {
        // Without a task for each folder, which is slow.
        SparkSession plain = spark().newSession();
        plain.conf().set("spark.sql.sources.parallelPartitionDiscovery.threshold", 1000);
        Dataset<Row> expected = plain.read()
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

    @Test
    void readsOddNamesAndNoFolderMarkersFromTheTopOfABucket(Store store) throws Exception {
        Location top = store.bucket("odd");
        List<String> names = List.of("a b", "a+b", "100%25", "03:15", "#?", "[1]", "{a}*", "Z\u00fcrich");
        for (String name : names) {
            top.fs().mkdirs(top.child("k=" + name).path());
            top.child("k=" + name + "/f" + name + ".csv").write(("file\n" + name + "\n").getBytes(UTF_8));
        }
        top.fs().mkdirs(top.child("k=empty").path());
        for (String path : List.of("s3a://odd", "s3a://odd/k=*", "s3a://odd/*/*.csv")) {
            DataSource source = DataSource.of(
                    JobKeys.parse("", "Line").with("data.path", path).with("data.options.sep", ","));
            assertThat(Input.open(spark(), source, new Usage(name -> true, Map.of()))
                            .whole()
                            .collectAsList())
                    .as(path)
                    .map(row -> row.getString(0))
                    .containsExactlyInAnyOrderElementsOf(names);
        }
    }

    @Test
    void aGlobForOneDayDoesNotListTheHistory(Store store) throws Exception {
        Location top = store.bucket("history");
        for (int file = 0; file < 400; file++) {
            top.child("r=" + file % 2 + "/d=" + file / 2 + "/a.csv").write(new byte[0]);
        }
        // Small pages stand in for a long history.
        Configuration paged = new Configuration(top.fs().getConf());
        paged.setInt("fs.s3a.paging.maximum", 10);
        top.fs().close();
        List<Location> found = new ArrayList<>();
        List<Request> requests =
                store.requestsOf(() -> found.addAll(Listing.resolve(paged, List.of("s3a://history/r=*/d=7"))));
        assertThat(found).map(Location::toString).containsExactly("s3a://history/r=0/d=7", "s3a://history/r=1/d=7");
        assertThat(requests.stream().filter(request -> request.kind().equals("LIST")))
                .hasSizeLessThan(35);
    }
}
