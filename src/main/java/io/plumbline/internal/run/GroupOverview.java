package io.plumbline.internal.run;

import static io.plumbline.internal.common.ColumnNames.GROUP;

import io.plumbline.internal.common.TableBuilder;
import io.plumbline.internal.engine.Partition;
import io.plumbline.internal.engine.Pass;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.table.Table;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The little that the driver learns of all groups together. */
final class GroupOverview implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int SHOWN = 12;
    private static final int BINS = 20;

    /** Gathers it from {@link GroupPages}. */
    record Survey() implements Pass<byte[], GroupOverview> {
        @Override
        public Task<byte[], GroupOverview> start(Partition partition) {
            GroupOverview overview = new GroupOverview();
            return Task.of(overview, page -> GroupPages.decode(page).forEach(overview::add));
        }

        @Override
        public GroupOverview merge(GroupOverview first, GroupOverview second) {
            first.rows += second.rows;
            first.unfinished += second.unfinished;
            second.columns.forEach(first.columns::putIfAbsent);
            first.groups += second.groups;
            first.failed += second.failed;
            first.gated += second.gated;
            first.keylessRows += second.keylessRows;
            first.failure = earlier(first.failure, second.failure);
            first.gate = earlier(first.gate, second.gate);
            Arrays.setAll(first.rSquared, bin -> first.rSquared[bin] + second.rSquared[bin]);
            second.shown.forEach(first::show);
            return first;
        }
    }

    long rows;
    long unfinished;
    long groups;
    long failed;
    long gated;
    long keylessRows;
    /** An example of each. */
    @Nullable
    GroupFit failure;

    @Nullable
    GroupFit gate;
    /** The first groups that were fitted. A key starts with its length, so whole numbers sort by value. */
    final List<GroupFit> shown = new ArrayList<>();

    /** Of each table that some group has. */
    final Map<String, List<Table.Column>> columns = new LinkedHashMap<>();

    private final long[] rSquared = new long[BINS];

    private void add(GroupFit fit) {
        rows += fit.rows();
        if (fit.key().equals(KeyedSketches.NO_KEY)) {
            keylessRows += fit.rows();
            return;
        }
        if (fit.isUnfinished()) {
            unfinished++;
            return;
        }
        groups++;
        if (!fit.succeeded()) {
            failed++;
            failure = earlier(failure, fit);
            return;
        }
        fit.tables().forEach((name, table) -> columns.putIfAbsent(name, table.columns()));
        if (!fit.failedGates().isEmpty()) {
            gated++;
            gate = earlier(gate, fit);
        }
        double value = fit.explained();
        if (!Double.isNaN(value)) {
            rSquared[(int) Math.max(0, Math.min(BINS - 1, value * BINS))]++;
        }
        show(fit);
    }

    /** By key, so that an example does not depend on the partitions. */
    private static @Nullable GroupFit earlier(@Nullable GroupFit one, @Nullable GroupFit other) {
        return one == null || (other != null && other.key().compareTo(one.key()) < 0) ? other : one;
    }

    private void show(GroupFit fit) {
        if (shown.size() == SHOWN && fit.key().compareTo(shown.get(SHOWN - 1).key()) > 0) {
            return;
        }
        shown.add(fit);
        shown.sort(Comparator.comparing(GroupFit::key));
        if (shown.size() > SHOWN) {
            shown.remove(SHOWN);
        }
    }

    /** The hidden tables that the report shows: the histogram of R², or of the deviance explained where there is none, and the first groups' results. */
    Map<String, Table> tables() {
        Map<String, Table> tables = new LinkedHashMap<>();
        tables.put(
                "_r_squared",
                new TableBuilder(BINS)
                        .number("from", bin -> (double) bin / BINS)
                        .number("to", bin -> (bin + 1.0) / BINS)
                        .integer("groups", bin -> (double) rSquared[bin])
                        .build());
        for (String name : List.of(SummaryTable.NAME, CoefficientTable.NAME)) {
            tables.put(
                    "_" + name,
                    TableBuilder.concat(shown.stream()
                            .map(fit -> new TableBuilder(fit.table(name).size())
                                    .text(GROUP, i -> fit.label())
                                    .columnsOf(fit.table(name))
                                    .build())
                            .toList()));
        }
        return tables;
    }
}
