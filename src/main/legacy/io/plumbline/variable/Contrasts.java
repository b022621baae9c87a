package io.plumbline.variable;

enum Contrasts {
    TREATMENT,
    SUM,
    POLYNOMIAL,
    HELMERT
}
