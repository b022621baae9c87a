package io.plumbline.internal.predict;

import static java.util.Objects.requireNonNull;

import io.plumbline.internal.common.NeedsSpark;
import io.plumbline.internal.common.ResultColumns;
import io.plumbline.internal.data.LocalFrames;
import io.plumbline.internal.data.SmallFile;
import io.plumbline.internal.engine.Derived;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Frame;
import io.plumbline.internal.engine.LocalSource;
import io.plumbline.internal.engine.LocalTable;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.GroupModel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.util.LongAccumulator;

/** Scores a small file in this process, with the results of {@link Prediction#score}. */
public final class LocalPrediction {
    private final SmallFile file;
    private final Prediction prediction;
    private final ResultColumns results;
    private final LocalTable scored;
    private final LocalFrames reader;
    private final Frame frame;
    private final Function<Frame, double[][]> scorer;

    /** Checks that the file has the columns that the model needs. The model must have no training query to replay. */
    public LocalPrediction(FittedModel model, Prediction.Options options, SmallFile file) throws IOException {
        this.file = file;
        LocalSource rows = file.input().rows();
        prediction = Prediction.of(model, options, LongAccumulator::new);
        results = prediction.results(rows.names());
        scored = LocalTable.extending(rows.columns(), results.columns());
        Prediction.inputs(model.recipe(), model.by(), options.has(Prediction.Extra.OBSERVED))
                .forEach(file.fields()::get);
        List<Field> fields = new ArrayList<>(prediction.fields());
        if (model.by().isEmpty()) {
            reader = new LocalFrames(rows, fields, List.of());
            frame = new Frame(fields);
            scorer = RowPrediction.of(prediction, model.singleEstimates());
        } else {
            Optional<LocalTable> models =
                    requireNonNull(model.large().get(GroupModel.TABLE)).inProcess();
            NeedsSpark.when(models.isEmpty());
            fields.add(Derived.Group.FIELD);
            reader = new LocalFrames(rows, fields, List.of(new Derived.Group(model.by())));
            frame = new Frame(Stream.concat(fields.stream(), GroupPrediction.FIELDS.stream())
                    .toList());
            scorer = new GroupPrediction(prediction, model.by()).lookingUp(models.orElseThrow());
        }
    }

    /** What was read, and what was detected about it, in one line. */
    public String input() {
        return file.input().description();
    }

    /** Reads the file, and returns its rows with the results added. Call it once. */
    public LocalTable score() {
        List<String> responses = prediction.recipe().responseNames();
        reader.read(true).forEachRemaining(row -> {
            reader.fill(frame, List.of(row));
            double[][] numbers = scorer.apply(frame);
            for (int k = 0; k < numbers.length; k++) {
                List<Object> cells = new ArrayList<>(numbers.length > 1 ? List.of(responses.get(k)) : List.of());
                Arrays.stream(numbers[k]).forEach(cells::add);
                scored.add(row, cells);
            }
        });
        return scored;
    }

    /** What there is to say so far. */
    public List<String> warnings() {
        return Stream.of(file.input().warnings().get().stream(), results.warnings().stream(), prediction.warnings())
                .flatMap(part -> part)
                .toList();
    }
}
