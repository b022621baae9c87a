package io.plumbline.testing;

import io.plumbline.internal.data.TableLibrary;
import java.nio.file.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** A local Spark with whichever table formats are on the class path. Iceberg's catalog is called lake. */
public final class TableFormats {
    private TableFormats() {}

    public static SparkSession start(Path warehouse) {
        QuickDisk.install();
        SparkConf conf = new SparkConf()
                .setMaster("local[2]")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.ui.enabled", "false")
                .set("spark.sql.shuffle.partitions", "1")
                .set("spark.sql.codegen.cache.maxEntries", "5000")
                .set("spark.sql.artifact.isolation.enabled", "false")
                .set("spark.sql.ui.explainMode", "simple")
                .set("spark.sql.maxPlanStringLength", "100")
                .set("spark.sql.session.timeZone", "UTC")
                .set("spark.sql.warehouse.dir", warehouse.resolve("spark").toString())
                .set("spark.databricks.delta.snapshotPartitions", "1")
                .set("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog")
                .set("spark.sql.catalog.lake.type", "hadoop")
                .set(
                        "spark.sql.catalog.lake.warehouse",
                        warehouse.resolve("the lake").toString());
        TableLibrary.enable(conf);
        return SparkSession.builder().config(conf).getOrCreate();
    }
}
