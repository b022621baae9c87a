package io.plumbline.internal.engine;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Up to {@link #CAPACITY} rows of some columns. A missing number is NaN and missing text is null.
 *
 * <p>A reader fills the same frame again and again, so its arrays must not be kept or changed by anyone else. They
 * hold until the reader is asked whether it has more, and are longer than {@link #rows()} when the frame is not full.
 */
public final class Frame {
    /** Enough rows to amortize a call to BLAS, and few enough that a block of the design stays in cache. */
    public static final int CAPACITY = 1024;

    /** The input's own rows, with all their columns. */
    public interface Source {
        /** A row as the cells of a result table. */
        List<@Nullable Object> cells(int row);
    }

    private @Nullable Source source;
    private final Map<String, double[][]> numbers = new HashMap<>();
    private final Map<String, Texts> texts = new HashMap<>();
    private int rows;
    private String file = "";

    public Frame(List<Field> fields) {
        for (Field field : fields) {
            if (field.kind() == Kind.TEXT) {
                texts.put(field.name(), new Texts());
            } else {
                numbers.put(field.name(), new double[Math.max(1, field.parts().size())][CAPACITY]);
            }
        }
    }

    public int rows() {
        return rows;
    }

    public void setRows(int rows) {
        this.rows = rows;
    }

    /** The file that all the rows are from, in a pass that keeps files apart. */
    public String file() {
        return file;
    }

    public void setFile(String file) {
        this.file = file;
    }

    /** The rows that the frame came from, in a pass that asks for them. */
    public Source source() {
        return requireNonNull(source);
    }

    public void setSource(Source source) {
        this.source = source;
    }

    public double[] numbers(String column) {
        return vectors(column)[0];
    }

    /** One array for each element of a vector column. */
    public double[][] vectors(String column) {
        return requireNonNull(numbers.get(column), column);
    }

    public @Nullable String[] texts(String column) {
        return text(column).values();
    }

    public Texts text(String column) {
        return requireNonNull(texts.get(column), column);
    }

    /** The column whose very array this is, if it is one of this frame's. */
    public Optional<Texts> holding(@Nullable String[] values) {
        return texts.values().stream().filter(text -> text.values() == values).findFirst();
    }
}
