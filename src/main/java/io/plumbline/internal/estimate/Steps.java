package io.plumbline.internal.estimate;

import io.plumbline.internal.estimate.Subsets.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Greedy searches over terms. A move is judged by the job's criterion; under cross-validation, by AIC. */
final class Steps {
    /** As in R's {@code step}, a smaller gain is no gain. */
    private static final double GAIN = 1e-7;

    private record Move(int term, Model from, Model to) {}

    private final Subsets subsets;
    private final Tuning tuning;
    private final Criteria criteria;
    private final double nobs;

    Steps(Subsets subsets, Tuning tuning, Criteria criteria, double nobs) {
        this.subsets = subsets;
        this.tuning = tuning;
        this.criteria = criteria;
        this.nobs = nobs;
    }

    /** From no terms to all; or to as many as leave a residual degree of freedom. */
    List<Model> forward() {
        Model model = subsets.model(new BitSet());
        Sweep sweep = subsets.forAdding(model.terms());
        List<Model> path = new ArrayList<>(List.of(model));
        for (Optional<Move> next = best(additions(model, sweep));
                next.isPresent();
                next = best(additions(model, sweep))) {
            sweep = sweep.without(
                    new int[] {next.get().term}, subsets.outside(next.get().to.terms()));
            model = new Model(
                    next.get().to.terms(), sweep.remaining(), next.get().to.rank());
            path.add(model);
        }
        return path;
    }

    /** From all terms to none. */
    List<Model> backward() {
        Model model = subsets.full();
        Subsets.Droppable droppable = subsets.forDropping(model.terms());
        List<Model> path = new ArrayList<>(List.of(model));
        for (Optional<Move> next = best(removals(model, droppable));
                next.isPresent();
                next = best(removals(model, droppable))) {
            model = next.get().to;
            droppable =
                    droppable.without(next.get().term, model.terms().stream().toArray());
            path.add(model);
        }
        return path;
    }

    /** From all terms, dropping or adding one for as long as that is an improvement. */
    List<Model> stepwise() {
        List<Model> path = new ArrayList<>();
        Set<BitSet> visited = new HashSet<>();
        for (Optional<Model> next = Optional.of(subsets.full());
                next.isPresent() && visited.add(next.get().terms()); ) {
            Model model = next.get();
            path.add(model);
            Optional<Move> drop = bestRemoval(model).filter(move -> improves(move.from, move.to));
            Optional<Move> add = bestAddition(model).filter(move -> improves(move.from, move.to));
            boolean dropFirst = drop.isPresent() && tuning.criterion() == Tuning.Criterion.F_TEST;
            next = (dropFirst ? drop : best(Stream.concat(drop.stream(), add.stream()))).map(Move::to);
        }
        return path;
    }

    /**
     * Stepwise search where no criterion says when to stop, for cross-validation to choose a size: go down to no terms,
     * stepping back up whenever that beats the best model of its size (Pudil, Novovičová and Kittler, 1994).
     */
    List<Model> floating() {
        Model[] best = new Model[subsets.count() + 1];
        Model model = subsets.full();
        best[model.size()] = model;
        while (model.size() > 0) {
            Optional<Model> up = bestAddition(model)
                    .map(Move::to)
                    .filter(larger -> score(larger) < score(best[larger.size()]) - GAIN);
            model = up.isPresent() ? up.get() : bestRemoval(model).orElseThrow().to;
            if (best[model.size()] == null || score(model) < score(best[model.size()])) {
                best[model.size()] = model;
            }
        }
        return List.of(best);
    }

    /** Whether the search would take this step. A term that explains nothing new always leaves, and never enters. */
    boolean improves(Model from, Model to) {
        boolean adding = to.size() > from.size();
        if (to.rank() == from.rank()) {
            return !adding;
        }
        if (tuning.criterion() == Tuning.Criterion.F_TEST) {
            return adding ? f(from, to) > tuning.fToEnter() : f(to, from) < tuning.fToLeave();
        }
        return score(to) < score(from) - GAIN;
    }

    private Optional<Move> bestAddition(Model model) {
        return best(additions(model, subsets.forAdding(model.terms())));
    }

    private Optional<Move> bestRemoval(Model model) {
        return best(removals(model, subsets.forDropping(model.terms())));
    }

    private Stream<Move> additions(Model model, Sweep sweep) {
        return Arrays.stream(subsets.addable(model.terms()))
                .mapToObj(term -> new Move(term, model, model.toggled(term, sweep.change(term))))
                .filter(move -> move.to.rank() < subsets.rows());
    }

    /** The last term first, so that of two that repeat each other the earlier stays, as in R. */
    private Stream<Move> removals(Model model, Subsets.Droppable droppable) {
        return Arrays.stream(subsets.droppable(model.terms()))
                .boxed()
                .sorted(Comparator.reverseOrder())
                .map(term -> new Move(term, model, model.toggled(term, droppable.change(term))));
    }

    private Optional<Move> best(Stream<Move> moves) {
        return moves.min(Comparator.comparingDouble(this::cost));
    }

    private double cost(Move move) {
        boolean adding = move.to.size() > move.from.size();
        if (move.to.rank() == move.from.rank()) {
            return adding ? Double.POSITIVE_INFINITY : Double.NEGATIVE_INFINITY;
        }
        if (tuning.criterion() == Tuning.Criterion.F_TEST) {
            return adding ? -f(move.from, move.to) : f(move.to, move.from);
        }
        return score(move.to);
    }

    private double f(Model smaller, Model larger) {
        return (smaller.rss() - larger.rss())
                / (larger.rank() - smaller.rank())
                / (larger.rss() / (nobs - larger.rank()));
    }

    private double score(Model model) {
        return criteria.score(tuning.criterion(), model.rss(), model.rank());
    }
}
