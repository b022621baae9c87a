package io.plumbline.internal.run;

import static java.util.Objects.requireNonNull;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.data.Input;
import io.plumbline.internal.data.Query;
import io.plumbline.internal.design.Draft;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.design.Recipe;
import io.plumbline.internal.design.Recoding;
import io.plumbline.internal.design.Roles;
import io.plumbline.internal.design.RowCounts;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.spark.Bytes;
import io.plumbline.internal.engine.spark.Iterators;
import io.plumbline.internal.engine.spark.SparkRows;
import io.plumbline.internal.job.Job;
import io.plumbline.internal.numeric.ColumnMap;
import io.plumbline.internal.numeric.Reduction;
import io.plumbline.internal.output.StateFolder;
import io.plumbline.internal.output.Unit;
import io.plumbline.internal.output.storage.Manifest;
import io.plumbline.internal.output.storage.Output;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * The main pass of a job with a state: reads the units of the input that are new or changed, takes the others' sketches
 * from the state, and stores them all again. Sketches pass through the driver one at a time.
 */
final class StateFeed implements Feed {
    private final Job job;
    private final Input input;
    private final Draft draft;
    private final Roles roles;
    private final SparkRows whole;
    private final Location folder;
    private final Signature signature;
    private final List<Unit> units;
    private final Set<String> wanted;
    private final Set<String> warnings = new LinkedHashSet<>();
    private long reused;
    private int passes;
    /** Whether the stored state is one that this run has built from nothing. */
    private boolean built;

    /**
     * Prepares a run.
     *
     * @param window the files that the model is fitted to. Others keep their stored sketches, but are not read
     */
    StateFeed(Plan plan, Input input, List<DataFile> window, SparkRows whole, Fields fields, String state)
            throws IOException {
        this.input = input;
        this.whole = whole;
        job = plan.job();
        draft = plan.draft();
        roles = plan.roles();
        // Over no files, the plan has the query's steps alone, and not those that merge the files' columns.
        Optional<String> obstacle = rowsOf(List.of())
                .whyNotFileByFile(job.data().query() + " " + job.sampling().holdoutPredicate());
        if (obstacle.isPresent()) {
            throw new InvalidInputException(
                    "A job with a state cannot be incremental if its query or holdout %s. Only filter and compute row by row, use window for recent partitions, or remove state.",
                    obstacle.get());
        }
        Configuration hadoop = input.whole().sparkSession().sessionState().newHadoopConf();
        folder = Location.of(hadoop, state);
        if (job.out() != null
                && (folder.holds(Location.of(hadoop, job.out()))
                        || Location.of(hadoop, job.out()).holds(folder))) {
            throw new InvalidInputException("state and out must be two folders, neither inside the other.");
        }
        signature = new Signature(job, input, draft, fields);
        units = Unit.of(input.files(), input.roots());
        wanted = Unit.of(window, input.roots()).stream().map(Unit::name).collect(Collectors.toSet());
    }

    @Override
    public Sketched sketch(Job.Solver solver) throws IOException {
        try (Output output = Output.open(folder, true, input.locations(), StateFolder.KIND);
                StateFolder.Stored state = built ? null : usable(solver)) {
            Sketched sketched = refresh(output, state, solver);
            output.commit();
            built = state == null;
            return sketched;
        }
    }

    @Override
    public Reread reread() {
        return Reread.THE_HISTORY;
    }

    @Override
    public int passes() {
        return passes;
    }

    @Override
    public long reused() {
        return reused;
    }

    @Override
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    private SparkRows rowsOf(List<Unit> some) {
        return whole.over(Query.over(
                input.subset()
                        .apply(some.stream()
                                .flatMap(unit -> unit.files().stream())
                                .toList()),
                job.data().query()));
    }

    /** The stored state, unless there is a reason to start again. */
    private StateFolder.@Nullable Stored usable(Job.Solver solver) throws IOException {
        String reason;
        try {
            StateFolder.Stored state = StateFolder.read(folder).orElse(null);
            if (state == null) {
                return null;
            }
            StateFolder.Index index = state.index();
            List<String> changed = signature.changes(index);
            if (changed.isEmpty()
                    && (solver == Job.Solver.AUTO
                            || solver.name().equals(index.reduction().name()))) {
                return state;
            }
            state.close();
            reason = changed.isEmpty() ? "the fit needs another solver" : "of a change in: " + Names.list(changed);
        } catch (Manifest.Damaged e) {
            reason = "it was damaged: " + e.getMessage();
        }
        warnings.add("The state was rebuilt from all the data, because " + reason + ".");
        return null;
    }

    /** Writes the new state to the staging folder. */
    private Sketched refresh(Output output, StateFolder.@Nullable Stored state, Job.Solver solver) throws IOException {
        StateFolder.Index stored = state == null ? null : state.index();
        Map<String, StateFolder.Entry> kept = new LinkedHashMap<>();
        Map<String, String> fingerprints = units.stream().collect(Collectors.toMap(Unit::name, Unit::fingerprint));
        if (stored != null) {
            stored.units().stream()
                    .filter(entry -> entry.fingerprint().equals(fingerprints.get(entry.name())))
                    .forEach(entry -> kept.put(entry.name(), entry));
        }
        List<Unit> fresh = units.stream()
                .filter(unit -> wanted.contains(unit.name()) && !kept.containsKey(unit.name()))
                .toList();
        SparkRows rows = rowsOf(fresh);
        Passes overFresh = new Passes(rows, roles, true);

        Recipe recipe = learn(stored, kept.values(), fresh.isEmpty() ? null : overFresh);
        Layout layout = new Layout(Recoding.saturated(recipe));
        Limits.checkWidth(layout, roles.folds(), rows);
        Reduction reduction =
                stored != null ? stored.reduction() : Solvers.reduction(solver, layout.width(), reread(), rows.size());

        Map<String, StateFolder.Entry> entries = new TreeMap<>();
        Sketches total = Sketches.empty(recipe);
        try (StateFolder.Writer writer = StateFolder.writer(output.staging())) {
            Consumer<StateFolder.Item> store = item -> {
                writer.write(item);
                if (wanted.contains(item.unit())) {
                    total.of(item.fold(), reduction, layout.width()).merge(item.sketch());
                }
            };
            if (state != null) {
                carryOver(state, kept, layout, store).forEach(entry -> entries.put(entry.name(), entry));
            }
            if (!fresh.isEmpty()) {
                String purpose = "reducing the new and changed files by " + reduction.label();
                long started = System.nanoTime();
                List<StateFolder.Entry> read = rows.described(
                        purpose, () -> read(fresh, rows, new SketchPass(layout.recipe(), roles, reduction), store));
                overFresh.note(
                        purpose,
                        read.stream().mapToLong(entry -> entry.counts().read()).sum(),
                        started);
                read.forEach(entry -> entries.put(entry.name(), entry));
            }
        }
        passes += overFresh.count();
        StateFolder.write(
                output.staging(),
                new StateFolder.Index(signature.parts(), reduction, layout.recipe(), List.copyOf(entries.values())));

        entries.values().stream().filter(entry -> wanted.contains(entry.name())).forEach(entry -> {
            total.counts().merge(entry.counts());
            total.see(entry.levels().toArray(int[][]::new));
        });
        reused = kept.values().stream()
                .filter(entry -> wanted.contains(entry.name()))
                .mapToLong(entry -> entry.counts().read())
                .sum();
        total.counts().requireTraining(recipe);

        return total.recoded(draft, recipe, layout);
    }

    /** The levels of the kept units and of the fresh ones together, with the transforms that the state began with. */
    private Recipe learn(
            StateFolder.@Nullable Index stored, Collection<StateFolder.Entry> kept, @Nullable Passes passes) {
        Recipe start = stored == null
                ? draft.recipe()
                : draft.recipe().withLearned(stored.recipe().learned());
        Recipe found = passes == null ? start : Learning.fromPart(draft, start, passes);
        if (!found.learned().isEmpty()) {
            warnings.add("Frozen when the state was built, and not learned again from later data: "
                    + Names.list(found.learned().keySet()) + ". Delete the state to learn them afresh.");
        }
        List<Recipe.Variable> variables = new ArrayList<>(found.variables());
        for (int v : draft.factors().keySet()) {
            Set<String> levels = new TreeSet<>(variables.get(v).levels());
            if (stored != null) {
                kept.stream()
                        .flatMapToInt(entry -> Arrays.stream(entry.levels().get(v)))
                        .mapToObj(stored.recipe().variables().get(v).levels()::get)
                        .forEach(levels::add);
            }
            Limits.checkLevels(variables.get(v).label(), levels);
            variables.set(v, variables.get(v).withLevels(List.copyOf(levels)));
        }
        return found.withVariables(List.copyOf(variables));
    }

    /** Passes on the kept sketches, under the present levels. */
    private static List<StateFolder.Entry> carryOver(
            StateFolder.Stored state,
            Map<String, StateFolder.Entry> kept,
            Layout layout,
            Consumer<StateFolder.Item> store)
            throws IOException {
        StateFolder.Index stored = state.index();
        List<Recipe.Variable> before = stored.recipe().variables();
        List<Recipe.Variable> now = layout.recipe().variables();
        ColumnMap map = Recoding.map(new Layout(stored.recipe()), layout);
        state.forEach(item -> {
            if (kept.containsKey(item.unit())) {
                store.accept(
                        before.equals(now)
                                ? item
                                : new StateFolder.Item(
                                        item.unit(), item.fold(), item.sketch().map(map)));
            }
        });
        List<int[]> moved = IntStream.range(0, now.size())
                .mapToObj(v ->
                        Recoding.positions(before.get(v).levels(), now.get(v).levels()))
                .toList();
        return kept.values().stream()
                .map(entry -> entry(
                        entry.name(),
                        entry.fingerprint(),
                        entry.counts(),
                        IntStream.range(0, now.size())
                                .mapToObj(v -> Arrays.stream(entry.levels().get(v))
                                        .map(level -> moved.get(v)[level])
                                        .toArray())
                                .toList()))
                .toList();
    }

    /** Sketches the fresh units, all in one pass. */
    private static List<StateFolder.Entry> read(
            List<Unit> fresh, SparkRows rows, SketchPass pass, Consumer<StateFolder.Item> store) {
        Map<String, String> unitOfFile = new HashMap<>();
        fresh.forEach(unit ->
                unit.files().forEach(file -> unitOfFile.put(DataFile.identity(file.path()), unit.name())));
        KeyedSketches.Keys keys = frame -> {
            String unit = requireNonNull(unitOfFile.get(frame.file()), frame.file());
            return Collections.nCopies(frame.rows(), unit).toArray(String[]::new);
        };
        Map<String, StateFolder.Entry> entries = new HashMap<>();
        Map<String, String> fingerprints = fresh.stream().collect(Collectors.toMap(Unit::name, Unit::fingerprint));
        BiConsumer<String, Sketches> enter = (name, sketches) -> entries.put(
                name,
                entry(
                        name,
                        requireNonNull(fingerprints.get(name)),
                        sketches.counts(),
                        sketches.levels().stream()
                                .map(levels -> levels.stream().toArray())
                                .toList()));
        // A unit with no rows gets an entry too, so that it is not read again.
        fresh.forEach(unit -> enter.accept(unit.name(), Sketches.empty(pass.recipe())));

        JavaRDD<byte[]> results = new KeyedSketches(pass, keys, false)
                .run(rows.scan(pass.roles().with(pass.recipe().columns())).frames(true))
                .map(Bytes::of);
        long bytes = fresh.size() * pass.stateBytes();
        Iterators.fetch(results, bytes).forEachRemaining(encoded -> {
            KeyedSketches.Result result = new Bytes<KeyedSketches.Result>().read(encoded);
            result.sketches()
                    .byFold()
                    .forEach((fold, sketch) -> store.accept(new StateFolder.Item(result.key(), fold, sketch)));
            enter.accept(result.key(), result.sketches());
        });
        return List.copyOf(entries.values());
    }

    private static StateFolder.Entry entry(String name, String fingerprint, RowCounts counts, List<int[]> levels) {
        return new StateFolder.Entry(
                name, fingerprint, counts.training(), counts.dropped(), counts.zeroWeight(), counts.heldOut(), levels);
    }
}
