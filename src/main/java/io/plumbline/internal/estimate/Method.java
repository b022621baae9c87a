package io.plumbline.internal.estimate;

import io.plumbline.internal.common.Names;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The methods that choose among a path of models. */
public enum Method {
    RIDGE,
    LASSO,
    ELASTIC_NET,
    PCR,
    BEST_SUBSET,
    FORWARD,
    BACKWARD,
    STEPWISE;

    /** Whether the estimates are biased on purpose, and so have no standard errors. */
    public boolean shrinks() {
        return this == RIDGE || this == PCR || isSparse();
    }

    public boolean isSparse() {
        return this == LASSO || this == ELASTIC_NET;
    }

    /** Whether it fits least squares to some of the terms. */
    public boolean selects() {
        return !shrinks();
    }

    public static Method named(String name) {
        return valueOf(name.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public static List<String> names(Predicate<Method> wanted) {
        return Stream.of(values()).filter(wanted).map(Names::spell).toList();
    }
}
