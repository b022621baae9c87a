package io.plumbline.frame;

enum Kind {
    NUMBER,
    LOGICAL,
    DATE,
    TIMESTAMP,
    TEXT,
    VECTOR,
    OTHER
}
