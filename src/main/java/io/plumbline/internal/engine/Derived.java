package io.plumbline.internal.engine;

import java.io.Serializable;
import java.util.List;

/** A field that is no column of the input, but that {@link Rows} computes from some. */
public sealed interface Derived extends Serializable {
    /** Its name starts with a character that no column's is likely to have. */
    Field field();

    /** Text that tells a column's values apart exactly, even 64-bit numbers; missing where they are. */
    record Label(String name, String column) implements Derived {
        @Override
        public Field field() {
            return field(name);
        }

        /** By the name that the job gives the column, whose own may differ in case. */
        public static Field field(String name) {
            return new Field("\0label " + name, Kind.TEXT);
        }
    }

    /** The labels of some columns as one text, each after its length and a colon; missing if any is. */
    record Group(List<String> columns) implements Derived {
        public static final Field FIELD = new Field("\0group", Kind.TEXT);

        @Override
        public Field field() {
            return FIELD;
        }
    }

    /** A condition in SQL, under some key of the job. */
    record Condition(String key, String sql) implements Derived {
        @Override
        public Field field() {
            return new Field("\0" + key, Kind.LOGICAL);
        }
    }
}
