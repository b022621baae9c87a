package io.plumbline.internal.design;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.design.formula.Parser;
import io.plumbline.internal.design.function.Binder;
import io.plumbline.internal.design.function.UnseenLevels;
import io.plumbline.internal.design.function.Value;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Positions;
import io.plumbline.internal.numeric.Blas;
import io.plumbline.internal.numeric.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A recipe at work in one task: finds the usable rows of each frame and builds their block of {@code [1 X Y]}. */
public final class Design {
    private static final int[] NO_CODES = {};
    private static final double[] ZEROS = new double[Frame.CAPACITY];
    private static final double[][] NO_NUMBERS = {};

    /** A variable, a response or an offset that is numeric. */
    private record Numeric(String label, Function<Frame, double[][]> columns) {}

    private record Factor(Value.Labels values, LevelCodes codes) {}

    private final Layout layout;
    private final Map<Integer, Factor> factors = new LinkedHashMap<>();
    /** The variables, the responses, the offsets, and then any trials. */
    private final List<Numeric> numerics = new ArrayList<>();

    private final List<TermFiller> fillers;
    private @Nullable Matrix block;
    private @Nullable SparseFiller sparse;

    private final List<KeyReader> keyReaders;
    private @Nullable AbsorbedLevels levels;
    private @Nullable UnseenLevels unseenEffects;

    public Design(Recipe recipe, UnseenLevels unseen) {
        this(recipe, unseen, Set.of());
    }

    private Design(Recipe recipe, UnseenLevels unseen, Set<Integer> open) {
        layout = new Layout(recipe);
        Binder binder = recipe.binder(unseen);
        keyReaders = KeyReader.of(recipe, binder);
        for (Recipe.Variable variable : recipe.variables()) {
            Value value = binder.bind(Parser.expression(variable.expression()));
            if (variable.contrasts() != null) {
                LevelCodes codes = new LevelCodes(variable, open.contains(numerics.size()) ? null : unseen);
                factors.put(numerics.size(), new Factor(Binder.labels(value, variable.label()), codes));
                numerics.add(new Numeric(variable.label(), frame -> NO_NUMBERS));
            } else {
                numerics.add(
                        value instanceof Value.Basis basis
                                ? new Numeric(variable.label(), basis.columns())
                                : single(variable.label(), (Value.Numbers) value));
            }
        }
        recipe.responses().forEach(response -> numerics.add(single(response.name(), recipe.bind(response, binder))));
        Stream.concat(
                        recipe.offsets().stream(),
                        recipe.responses().stream().map(Recipe.Response::trials).filter(Objects::nonNull))
                .forEach(expression -> numerics.add(single(expression, binder.numbers(Parser.expression(expression)))));
        fillers = Stream.concat(recipe.terms().stream(), recipe.auxiliary().stream())
                .map(term -> new TermFiller(layout, term))
                .toList();
    }

    /**
     * A design that also gives the codes of the absorbed levels, once they are known.
     *
     * @param unseenEffects null to drop a row with another level without a word
     */
    public Design(
            Recipe recipe, UnseenLevels unseen, @Nullable AbsorbedLevels levels, @Nullable UnseenLevels unseenEffects) {
        this(recipe, unseen);
        this.levels = levels;
        this.unseenEffects = unseenEffects;
    }

    /** One that only evaluates, and numbers the levels of some variables as usable rows show them. */
    public static Design learningLevels(Recipe saturated, Set<Integer> variables) {
        return new Design(saturated, UnseenLevels.IN_TRAINING, variables);
    }

    /** The levels of a factor so far, in the order of their codes. */
    public List<String> levels(int variable) {
        return requireNonNull(factors.get(variable)).codes().levels();
    }

    private static Numeric single(String label, Value.Numbers numbers) {
        return new Numeric(label, frame -> new double[][] {numbers.values().apply(frame)});
    }

    public Layout layout() {
        return layout;
    }

    /** Evaluates the variables on the wanted rows, and clears {@code wanted} for those with a missing value. */
    public ModelFrame evaluate(Frame frame, boolean[] wanted) {
        int rows = frame.rows();
        double[][][] numbers =
                numerics.stream().map(numeric -> numeric.columns().apply(frame)).toArray(double[][][]::new);
        int[] suspects = notFinite(numbers, wanted, rows);
        for (int row : suspects) {
            wanted[row] = !anyAt(numbers, row, Double::isNaN).isPresent();
        }
        int[][] effects = encodeEffects(frame, wanted);
        int[][] codes = encode(frame, wanted);
        for (int row : suspects) {
            if (wanted[row]) {
                throw infinite(
                        numerics.get(anyAt(numbers, row, Double::isInfinite).orElseThrow())
                                .label());
            }
        }
        int[] source = Positions.where(rows, row -> wanted[row]);
        if (source.length < rows) {
            Arrays.setAll(
                    numbers,
                    v -> Arrays.stream(numbers[v])
                            .map(column -> ModelFrame.pick(column, source))
                            .toArray(double[][]::new));
            factors.keySet().forEach(v -> codes[v] = ModelFrame.pick(codes[v], source));
            Arrays.setAll(effects, f -> ModelFrame.pick(effects[f], source));
        }
        return assemble(source, numbers, codes, effects);
    }

    private int[][] encodeEffects(Frame frame, boolean[] wanted) {
        List<KeyReader.Keys> keys =
                keyReaders.stream().map(reader -> reader.read(frame)).toList();
        for (KeyReader.Keys own : keys) {
            for (int i = 0; i < frame.rows(); i++) {
                wanted[i] &= !own.isMissing(i);
            }
        }
        return levels == null ? new int[0][] : levels.encode(keyReaders, keys, wanted, unseenEffects);
    }

    /** The block for some rows, in a matrix that the next call overwrites. */
    public Matrix fill(ModelFrame rows) {
        if (block == null) {
            block = newBlock(layout.width());
        }
        fillConstantAndResponses(rows, block, layout.firstResponse());
        for (TermFiller filler : fillers) {
            filler.fill(rows, block, filler.start());
        }
        return block;
    }

    /** The way to build sparse blocks, which the first call's rows decide. */
    public SparseFiller sparse(ModelFrame rows) {
        if (sparse == null) {
            sparse = new SparseFiller(layout, fillers, rows);
        }
        return sparse;
    }

    static Matrix newBlock(int width) {
        // A stride of exactly 2ⁿ would map every column to the same cache sets.
        return new Matrix(Frame.CAPACITY + 8, width);
    }

    static void fillConstantAndResponses(ModelFrame rows, Matrix block, int firstResponse) {
        Arrays.fill(block.data(), 0, rows.rows(), 1);
        for (int k = 0; k < rows.responses().length; k++) {
            System.arraycopy(rows.responses()[k], 0, block.data(), block.offset(firstResponse + k), rows.rows());
        }
    }

    public static InvalidInputException infinite(String term) {
        return new InvalidInputException(
                "%s is infinite in some rows. Filter them out in data.query, or change the term.", term);
    }

    /** The wanted rows with a NaN or an infinity. A column's product with zeros is NaN only if it has one. */
    private static int[] notFinite(double[][][] numbers, boolean[] wanted, int rows) {
        BitSet found = new BitSet();
        for (double[][] columns : numbers) {
            for (double[] column : columns) {
                if (Double.isNaN(Blas.dot(rows, column, 0, ZEROS, 0))) {
                    Arrays.stream(Positions.where(rows, row -> !Double.isFinite(column[row])))
                            .filter(row -> wanted[row])
                            .forEach(found::set);
                }
            }
        }
        return found.stream().toArray();
    }

    private static OptionalInt anyAt(double[][][] numbers, int row, DoublePredicate test) {
        for (int v = 0; v < numbers.length; v++) {
            for (double[] column : numbers[v]) {
                if (test.test(column[row])) {
                    return OptionalInt.of(v);
                }
            }
        }
        return OptionalInt.empty();
    }

    private int[][] encode(Frame frame, boolean[] wanted) {
        int[][] codes = new int[layout.recipe().variables().size()][];
        Arrays.fill(codes, NO_CODES);
        Map<Integer, @Nullable String[]> labels = new HashMap<>();
        // Missing labels go first, so that a row that is dropped anyway raises no unseen level.
        factors.forEach((v, factor) -> {
            @Nullable String[] values = factor.values().labels().apply(frame);
            labels.put(v, values);
            for (int i = 0; i < frame.rows(); i++) {
                wanted[i] &= values[i] != null;
            }
        });
        factors.forEach((v, factor) -> codes[v] = factor.codes().encode(frame, requireNonNull(labels.get(v)), wanted));
        return codes;
    }

    private ModelFrame assemble(int[] source, double[][][] numbers, int[][] codes, int[][] effects) {
        double[][] observed = new double[layout.recipe().responses().size()][];
        Arrays.setAll(observed, k -> numbers[codes.length + k][0]);
        int firstOffset = codes.length + observed.length;
        int end = firstOffset + layout.recipe().offsets().size();
        double[] trials = end < numbers.length ? numbers[end][0] : null;
        if (end == firstOffset) {
            return new ModelFrame(source, numbers, codes, observed, observed, null, trials, effects);
        }
        double[] offset = new double[source.length];
        for (int v = firstOffset; v < end; v++) {
            Blas.axpy(offset.length, 1, numbers[v][0], 0, offset, 0);
        }
        double[][] responses = new double[observed.length][];
        for (int k = 0; k < responses.length; k++) {
            responses[k] = observed[k].clone();
            Blas.axpy(offset.length, -1, offset, 0, responses[k], 0);
        }
        return new ModelFrame(source, numbers, codes, observed, responses, offset, trials, effects);
    }
}
