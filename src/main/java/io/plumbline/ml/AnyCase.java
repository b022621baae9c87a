package io.plumbline.ml;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import scala.runtime.AbstractFunction1;

/** Checks that a parameter is one of some names, in upper or lower case. */
final class AnyCase extends AbstractFunction1<String, Object> implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<String> names;

    AnyCase(String... names) {
        this.names = List.of(names);
    }

    @Override
    public Object apply(String value) {
        return names.contains(value.toLowerCase(Locale.ROOT));
    }

    @Override
    public String toString() {
        return String.join(", ", names);
    }
}
