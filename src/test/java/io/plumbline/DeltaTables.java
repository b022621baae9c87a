package io.plumbline;

import java.nio.file.Path;

/** Delta tables with deletion vectors and column mapping. */
class DeltaTables extends TableFormatContract {
    @Override
    String create(String name, String partitioning) {
        sql("create table " + name + " (" + Refits.COLUMNS + ") using delta " + partitioning + " location '"
                + location(name)
                + "' tblproperties (delta.enableDeletionVectors = true, delta.columnMapping.mode = 'name')");
        return name;
    }

    @Override
    Path location(String name) {
        return warehouse.resolve("the lake").resolve(name);
    }

    @Override
    void compact(String table, String where) {
        sql("optimize " + table + " where " + where);
    }

    @Override
    String version(String table) {
        return spark.sql("describe history " + table + " limit 1")
                .first()
                .getAs("version")
                .toString();
    }
}
