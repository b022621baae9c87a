package io.plumbline.s3;

import static io.plumbline.testing.Sparks.spark;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.LinearModel;
import io.plumbline.Regression;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.s3.Relay.Request;
import io.plumbline.testing.Lake;
import io.plumbline.testing.Sparks;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A state on S3 gives the fit from scratch, and a day costs the same few requests however long the history is. */
@ExtendWith(Store.Shared.class)
class StateOnS3 {
    private static final String FORMULA = "y ~ x + brand";

    private static Location bucket;

    @TempDir
    Path folder;

    @BeforeAll
    static void create(Store store) throws Exception {
        bucket = store.bucket("states");
    }

    private static Regression job(Location data, Location state) {
        return Regression.of(FORMULA).withData(data.toString()).withState(state.toString());
    }

    @Test
    void survivesAKillAtEachWrite(Store store) throws IOException {
        List<Location> versions = List.of(bucket.child("killed/first"), bucket.child("killed/second"));
        List<LinearModel> scratch = new ArrayList<>();
        Lake lake = new Lake(folder);
        for (Location version : versions) {
            lake.write(0, scratch.size(), "new");
            Store.mirror(folder.resolve("data"), version);
            scratch.add(lake.job(FORMULA, "").fit(spark()));
        }
        // The first version builds a state. The second adds a segment, and deletes the first one's.
        int[] kills = new int[2];
        for (int writes = 0; writes == 0 || Math.max(kills[0], kills[1]) == writes; writes++) {
            Location state = bucket.child("killed/state-" + writes);
            for (int v = 0; v < 2; v++) {
                Regression job = job(versions.get(v), state);
                if (store.kills(writes, () -> job.fit(spark()))) {
                    kills[v]++;
                    Lake.assertSame(job.fit(spark()), scratch.get(v));
                }
                assertThat(String.join(" ", state.allNames()))
                        .matches("(\\S+)\\.\\S+\\.sketches \\1\\.json state\\.json");
            }
        }
        assertThat(kills).containsExactly(3, 4);
    }

    @ParameterizedTest
    @ValueSource(strings = {".json", ".sketches"})
    void startsAgainWhenASegmentGoesWhileItIsOpen(String file, Store store) throws IOException {
        Lake lake = new Lake(folder);
        lake.add(0, 1);
        Location state = bucket.child("gone/state" + file.length());
        Regression job = lake.job(FORMULA, "").withState(state.toString());
        LinearModel first = job.fit(spark());
        // The client has kept what it read.
        bucket.fs().close();
        bucket = store.at(bucket.toString());
        Location same = store.at(state.toString());
        assertThat(store.interrupts(
                        () -> Lake.assertSame(job.fit(spark()), first),
                        request ->
                                request.kind().equals("GET") && request.target().matches(".*/0+1-.*\\" + file),
                        () -> {
                            for (String name : same.names()) {
                                if (!name.equals("state.json")) {
                                    same.child(name).delete();
                                }
                            }
                        }))
                .isTrue();
    }

    @Test
    void keepsGroupsWhoseFilesTasksWrite() throws IOException {
        Lake lake = new Lake(folder);
        Location data = bucket.child("groups/data");
        Regression job = job(data, bucket.child("groups/state")).option("by", "shop");
        lake.add(0, 1);
        Store.mirror(folder.resolve("data"), data);
        job.fit(spark());
        lake.add(2, 2);
        lake.remove(0);
        Store.mirror(folder.resolve("data"), data);
        LinearModel model = job.fit(spark());
        assertThat(estimates(model))
                .hasSize(6)
                .isEqualTo(estimates(lake.job(FORMULA, "by = shop").fit(spark())));
        assertThat(model.dataset(spark(), "summary").where("rows_reused > 0").count())
                .isEqualTo(2);
    }

    private static Set<Row> estimates(LinearModel groups) {
        return Set.copyOf(groups.dataset(spark(), "coefficients")
                .selectExpr("shop", "term", "round(estimate, 8)")
                .collectAsList());
    }

    /** Prints the requests by kind. {@code -Dpartitions=1000} sets the length of the history. */
    @Test
    void refitsADayWithNoRequestForEachPartition(Store store) throws IOException {
        int days = Integer.getInteger("partitions", 40);
        List<byte[]> files = new ArrayList<>();
        Sparks.range(200, 2, Sparks.uniform(1) + " as x", Sparks.uniform(2) + " as y")
                .write()
                .parquet(folder + "/rows");
        for (DataFile file : DataFile.under(store.at(folder + "/rows"))) {
            files.add(store.at(file.path()).read());
        }
        Location data = bucket.child("daily/data");
        for (int day = 0; day < days; day++) {
            data.child("day=" + day + "/rows.parquet").write(files.get(0));
        }
        Regression job = Regression.of("y ~ x").withData(data.toString());
        Regression daily = job.withState("s3a://states/daily/state")
                .option("out", "s3a://states/daily/models/y")
                .option("overwrite", true);
        daily.fit(spark());
        data.child("day=" + days + "/rows.parquet").write(files.get(1));
        // Each day's run is a new process, whose client has kept nothing.
        bucket.fs().close();
        bucket = store.at(bucket.toString());

        List<LinearModel> models = new ArrayList<>();
        List<Request> requests = store.requestsOf(() -> models.add(daily.fit(spark())));
        Map<String, List<Request>> byFolder = requests.stream()
                .collect(groupingBy(request -> request.target().matches(".*(daily/models.*|\\?delete)")
                        ? "model"
                        : request.target().contains("daily/state") ? "state" : "data"));
        byFolder.forEach((name, some) -> System.out.println(days + " partitions, " + name + ": "
                + new TreeMap<>(some.stream().collect(groupingBy(Request::kind, counting()))) + ", bytes sent: "
                + some.stream().mapToLong(Request::bytes).sum()));
        assertThat(byFolder.get("data")).hasSizeLessThan(100).noneMatch(Request::writes);
        assertThat(byFolder.get("state")).hasSizeLessThan(40);
        assertThat(byFolder.get("state").stream().filter(Request::writes))
                .hasSize(2)
                .allMatch(put -> put.bytes() < 4000);
        assertThat(byFolder.get("model")).hasSizeLessThan(220);
        assertThat(models.get(0).summary().get(0, "rows_read")).isEqualTo(100L);
        Lake.assertSame(models.get(0), job.fit(spark()));
    }
}
