package io.plumbline.internal.infer;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.engine.Partition;
import io.plumbline.table.Table;
import java.util.List;
import java.util.Optional;

/** The table {@code calibration}: whether events are as frequent as a binomial model predicts. */
public record Calibration(Residuals.Subject fit) implements Analysis<RankedOutcomes[]> {
    public static final String TABLE = "calibration";

    @Override
    public Task<ScoredFrame, RankedOutcomes[]> start(Partition partition) {
        RankedOutcomes[] outcomes = {new RankedOutcomes(), new RankedOutcomes()};
        return Task.of(outcomes, block -> {
            outcomes[0].add(block.training());
            Optional.ofNullable(block.heldOut()).ifPresent(outcomes[1]::add);
        });
    }

    @Override
    public RankedOutcomes[] merge(RankedOutcomes[] first, RankedOutcomes[] second) {
        first[0].merge(second[0]);
        first[1].merge(second[1]);
        return first;
    }

    @Override
    public long stateBytes() {
        return 2 * RankedOutcomes.BYTES;
    }

    @Override
    public void report(RankedOutcomes[] outcomes, Findings findings) {
        Table both =
                TableBuilder.concat(List.of(outcomes[0].calibration("training"), outcomes[1].calibration("holdout")));
        findings.tables.put(TABLE, TableBuilder.byResponse(fit.recipe().responseNames(), k -> both));
    }
}
