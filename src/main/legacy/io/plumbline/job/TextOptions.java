package io.plumbline.job;

interface TextOptions {
    enum ColumnType {
        NUMBER,
        INTEGER,
        TEXT,
        BOOLEAN,
        DATE,
        TIMESTAMP
    }
}
