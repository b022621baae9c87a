package io.plumbline.internal.infer;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.engine.Total;
import io.plumbline.internal.keys.Key;
import io.plumbline.internal.keys.Variant;
import io.plumbline.internal.numeric.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** For errors that are correlated within clusters, as {@code sandwich::vcovCL(type = "HC1")} gives it. */
record Clustered(String column) implements Covariance {
    static final Variant<Covariance> VARIANT =
            new Variant<>(List.of("cluster"), List.of(Key.shaping("cluster")), (name, job) -> {
                job.require(job.has("cluster"), "cluster", "the column that names each row's cluster");
                return new Clustered(job.text("cluster"));
            });

    @Override
    public String label() {
        return "cluster";
    }

    @Override
    public List<String> labelled() {
        return List.of(column);
    }

    @Override
    public Optional<Analysis<?>> analysis(Residuals.Subject fit) {
        return Optional.of(new Scores(Derived.Label.field(column), fit.estimates(), fit.nobs()));
    }

    /** Sums w·e·x by cluster, for each response in turn. Only the totals go into the meat. */
    private record Scores(Field cluster, Estimates bread, double nobs) implements Sandwich {
        @Override
        public Task<ScoredFrame, Meat> start(Partition partition) {
            int width = bread.width();
            int responses = bread.responses().size();
            return Task.of(new Meat(bread), block -> {
                Scored rows = block.training();
                @Nullable String[] labels = block.frame().texts(cluster.name());
                for (int i = 0; i < rows.size(); i++) {
                    double[] sum = partition.sum(requireNonNull(labels[rows.source(i)]), width * responses);
                    for (int k = 0; k < responses; k++) {
                        double factor = rows.weights()[i] * rows.residuals(k)[i];
                        for (int j = 0; j < width; j++) {
                            sum[k * width + j] += factor * rows.block().get(i, j);
                        }
                    }
                }
            });
        }

        @Override
        public Optional<Pass<Total, Meat>> totals() {
            return Optional.of(new Totals(bread));
        }

        @Override
        public void report(Meat meat, Findings findings) {
            long clusters = meat.count;
            if (clusters < 2) {
                throw new InvalidInputException(
                        "All usable rows are in one cluster, and clustered errors need two or more. Choose another cluster column.");
            }
            findings.clusters = OptionalLong.of(clusters);
            findings.estimates = meat.between(
                    bread,
                    clusters / (clusters - 1.0) * (nobs - 1) / (nobs - bread.rank()),
                    nobs > bread.rank() ? clusters - 1.0 : 0);
        }
    }

    private record Totals(Estimates bread) implements Pass<Total, Meat> {
        @Override
        public Task<Total, Meat> start(Partition partition) {
            Meat meat = new Meat(bread);
            List<double[]> pending = new ArrayList<>();
            return new Task<>() {
                @Override
                public void add(Total total) {
                    pending.add(total.sum());
                    if (pending.size() == Frame.CAPACITY) {
                        flush(pending, meat);
                    }
                }

                @Override
                public Meat finish() {
                    flush(pending, meat);
                    return meat;
                }
            };
        }

        private void flush(List<double[]> pending, Meat meat) {
            int width = bread.width();
            Matrix sums =
                    Matrix.ofColumns(width * bread.responses().size(), pending).transpose();
            for (int k = 0; k < bread.responses().size(); k++) {
                meat.add(
                        k,
                        sums.slice(0, pending.size(), k * width, (k + 1) * width)
                                .times(bread.root()),
                        pending.size());
            }
            meat.count += pending.size();
            pending.clear();
        }

        @Override
        public Meat merge(Meat first, Meat second) {
            return first.plus(second);
        }
    }
}
