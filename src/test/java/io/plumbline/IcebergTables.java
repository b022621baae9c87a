package io.plumbline;

import static io.plumbline.Refits.rows;

import io.plumbline.testing.Expect;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Iceberg tables that merge on read: with files of deletes if they have partitions, and else with deletion vectors. */
class IcebergTables extends TableFormatContract {
    @Override
    String create(String name, String partitioning) {
        sql("create table lake.db." + name + " (" + Refits.COLUMNS + ") using iceberg " + partitioning
                + " tblproperties ('write.delete.mode' = 'merge-on-read', 'write.update.mode' = 'merge-on-read', 'format-version' = "
                + (partitioning.isEmpty() ? 3 : 2) + ")");
        return "lake.db." + name;
    }

    @Override
    Path location(String name) {
        return warehouse.resolve("the lake/db").resolve(name);
    }

    @Override
    void compact(String table, String where) {
        sql("call lake.system.rewrite_data_files(table => '" + table + "', where => '" + where
                + "', options => map('rewrite-all', 'true'))");
    }

    @Override
    String version(String table) {
        return spark.sql("select snapshot_id from " + table + ".refs where name = 'main'")
                .first()
                .get(0)
                .toString();
    }

    @Test
    void followsAChangeOfPartitionsAndKeepsBranchesAndTags() {
        String table = create("evolving", "partitioned by (months(day))");
        String all = "select * from " + table;
        Regression job = byName(table);
        sql("insert into " + table + " " + rows(0, 80));
        sql("alter table " + table + " create tag early");
        sql("alter table " + table + " create branch trial");
        refits.refit(job, all, 80, 0);

        sql("alter table " + table + " replace partition field day_month with days(day)");
        sql("insert into " + table + " " + rows(80, 160));
        sql("insert into " + table + ".branch_trial " + rows(200, 210));
        refits.refit(job, all, 80, 80);
        refits.refit(job.option("data.options.branch", "trial"), all + ".branch_trial", 10, 80);
        Refits.assertFits(
                byPath("evolving").option("data.options.versionAsOf", "early").fit(spark), refits.collect(rows(0, 80)));

        Regression window = job.option("window.column", "day_day").option("window.last", 3);
        Expect.refusal(() -> window.fit(spark), "not partitioned by day_day", "rewrite_data_files");
        compact(table, "id >= 0");
        Refits.assertFits(window.fit(spark), refits.collect(rows(40, 160)));
    }
}
