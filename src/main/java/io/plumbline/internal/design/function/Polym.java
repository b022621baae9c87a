package io.plumbline.internal.design.function;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** R's {@code poly} of several variables: the products of each one's own polynomials, up to a total degree. */
final class Polym {
    private static final int MAX_COLUMNS = 10_000;

    private Polym() {}

    /** Each variable comes as its polynomials from degree 1 on. */
    static Value of(List<Value.Basis> variables, int degree, Arguments arguments) {
        // The first variable's degree varies fastest, and the constant comes first.
        List<List<Integer>> powers = List.of(List.of());
        for (int v = 0; v < variables.size(); v++) {
            List<List<Integer>> shorter = powers;
            powers = IntStream.rangeClosed(0, degree)
                    .boxed()
                    .flatMap(power -> shorter.stream()
                            .filter(others ->
                                    others.stream().mapToInt(one -> one).sum() + power <= degree)
                            .map(others -> Stream.concat(others.stream(), Stream.of(power))
                                    .toList()))
                    .toList();
            if (powers.size() > MAX_COLUMNS) {
                throw arguments.error("it has more than 10,000 columns. Lower the degree.");
            }
        }
        List<List<Integer>> columns = powers.subList(1, powers.size());
        return new Value.Basis(
                columns.stream()
                        .map(column -> column.stream().map(String::valueOf).collect(Collectors.joining(".")))
                        .toList(),
                frame -> {
                    List<double[][]> own = variables.stream()
                            .map(variable -> variable.columns().apply(frame))
                            .toList();
                    return columns.stream()
                            .map(column -> product(own, column, frame.rows()))
                            .toArray(double[][]::new);
                });
    }

    private static double[] product(List<double[][]> variables, List<Integer> powers, int rows) {
        double[] product = new double[rows];
        Arrays.fill(product, 1);
        for (int v = 0; v < powers.size(); v++) {
            if (powers.get(v) > 0) {
                double[] factor = variables.get(v)[powers.get(v) - 1];
                Arrays.setAll(product, i -> product[i] * factor[i]);
            }
        }
        return product;
    }
}
