package io.plumbline.internal.data;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Reflection;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.package$;
import org.apache.spark.sql.SparkSession;

/** The library of a table format: what a session needs for it, and what to say when it is missing or does not fit. */
public enum TableLibrary {
    DELTA("Delta", "io.delta.sql.DeltaSparkSessionExtension", "4.2.1", "io.delta:delta-spark_4.2_2.13:4.4.1"),
    ICEBERG(
            "Iceberg",
            "org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
            "4.1.4",
            "org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.12.0");

    private static final String EXTENSIONS = "spark.sql.extensions";

    private final String title;
    private final String extension;
    private final String spark;
    private final String coordinates;

    TableLibrary(String title, String extension, String spark, String coordinates) {
        this.title = title;
        this.extension = extension;
        this.spark = spark;
        this.coordinates = coordinates;
    }

    static Optional<TableLibrary> of(String format) {
        return Stream.of(values())
                .filter(library -> library.title.equalsIgnoreCase(format))
                .findFirst();
    }

    /** Turns on each library that is on the class path. What the settings already have stays. */
    public static void enable(SparkConf conf) {
        Set<String> extensions = new LinkedHashSet<>();
        Stream.of(conf.get(EXTENSIONS, "").split(",", -1))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .forEach(extensions::add);
        for (TableLibrary library : values()) {
            if (Reflection.exists(library.extension) && extensions.add(library.extension)) {
                conf.set(EXTENSIONS, String.join(",", extensions));
            }
        }
        if (Reflection.exists(DELTA.extension)) {
            conf.setIfMissing("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
        }
    }

    /** Iceberg reads a path through a catalog that by default needs Hive's classes, and then makes no use of them. */
    static void allowIcebergPaths(SparkSession spark) {
        String catalog = "spark.sql.catalog.default_iceberg";
        // Iceberg sets the type itself, the first time that anything uses its source.
        boolean needsHive = spark.conf().getOption(catalog).isEmpty()
                || spark.conf().get(catalog + ".type", "").equals("hive");
        if (needsHive && !Reflection.exists("org.apache.hadoop.hive.conf.HiveConf$ConfVars")) {
            spark.conf().set(catalog + ".type", "hadoop");
            spark.conf().set(catalog + ".warehouse", spark.conf().get("spark.sql.warehouse.dir"));
            spark.conf().set(catalog + ".cache-enabled", "false");
            spark.conf().set(catalog, "org.apache.iceberg.spark.SparkCatalog");
        }
    }

    /** How to get a library that runs. */
    public String advice() {
        return "For bin/plumb, set PLUMB_SPARK=" + spark + " PLUMB_PACKAGES=" + coordinates
                + ". For spark-submit, name the build for your release of Spark in --packages.";
    }

    /** The error for a table that Spark could not open for want of one of these libraries. */
    static Optional<InvalidInputException> missing(String table, Exception failure) {
        // Spark takes the format in delta.`/path` for a database.
        String said = (table.startsWith("delta.`") ? "delta" : "")
                + ExceptionUtils.getThrowableList(failure).stream()
                        .filter(ClassNotFoundException.class::isInstance)
                        .map(Throwable::getMessage)
                        .toList();
        return Stream.of(values())
                .filter(library -> !Reflection.exists(library.extension) && library.isNamedIn(said))
                .findFirst()
                .map(library -> new InvalidInputException(
                                "The table %s needs %s's library, which Spark does not have. %s",
                                table, library.title, library.advice())
                        .because(failure));
    }

    /** The error for a library that was built for another release of Spark, or lacks a class, if the failure comes from one. */
    public static Optional<InvalidInputException> mismatch(LinkageError failure) {
        String trace = ExceptionUtils.getStackTrace(failure);
        return Stream.of(values())
                .filter(library -> Reflection.exists(library.extension) && library.isNamedIn(trace))
                .findFirst()
                .map(library -> library.explain(failure).because(failure));
    }

    private InvalidInputException explain(LinkageError failure) {
        String cause = Failures.brief(failure);
        return failure instanceof NoClassDefFoundError && cause.matches("(?!org/apache/spark/|scala/)\\S+")
                ? new InvalidInputException(
                        "%s needs the class %s for this table's catalog or store. Add its library with PLUMB_PACKAGES, or spark-submit --packages.",
                        title, cause.replace('/', '.'))
                : new InvalidInputException(
                        "%s's library does not run on this Spark %s. %s It failed with: %s",
                        title, package$.MODULE$.SPARK_VERSION(), advice(), cause);
    }

    private boolean isNamedIn(String text) {
        return text.toLowerCase(Locale.ROOT).contains(title.toLowerCase(Locale.ROOT));
    }
}
