package io.plumbline;

import static io.plumbline.internal.common.ColumnNames.TERM;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Names;
import io.plumbline.internal.design.Layout;
import io.plumbline.internal.engine.spark.Cells;
import io.plumbline.internal.infer.CoefficientTable;
import io.plumbline.internal.infer.SummaryTable;
import io.plumbline.internal.output.FittedModel;
import io.plumbline.internal.output.LargeTable;
import io.plumbline.internal.output.ModelFolder;
import io.plumbline.internal.output.Report;
import io.plumbline.internal.output.report.TextReport;
import io.plumbline.internal.output.storage.Output;
import io.plumbline.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.slf4j.LoggerFactory;

/** A fitted model, of any family. Immutable, and independent of the data and the session that it came from. */
public final class LinearModel implements Serializable {
    private static final long serialVersionUID = 1L;

    private final FittedModel model;

    LinearModel(FittedModel model) {
        this.model = model;
    }

    /** Opens a model folder on any of the session's file systems. */
    public static LinearModel load(SparkSession spark, String folder) {
        return load(spark.sessionState().newHadoopConf(), folder);
    }

    /** Opens a model folder without Spark, on any file system that the configuration knows. */
    public static LinearModel load(Configuration hadoop, String folder) {
        return Failures.explaining(folder, () -> new LinearModel(ModelFolder.read(Location.of(hadoop, folder))));
    }

    /** Writes the model's folder. With {@code overwrite} it replaces an earlier model, but never anything else. */
    public void save(SparkSession spark, String folder, boolean overwrite) {
        try (Output output =
                ModelFolder.open(Location.of(spark.sessionState().newHadoopConf(), folder), overwrite, List.of())) {
            ModelFolder.publish(model, output);
        } catch (IOException e) {
            throw Failures.explain(e, folder);
        }
    }

    public String formula() {
        return model.formula();
    }

    /** What was read, and what was detected about it, in one line. */
    public String input() {
        return model.provenance().input();
    }

    /** One row for each column of the design: {@code term}, {@code estimate}, {@code std_error} and so on. */
    public Table coefficients() {
        return table(CoefficientTable.NAME);
    }

    /** One row for each response: {@code nobs}, {@code r_squared}, {@code sigma} and so on. */
    public Table summary() {
        return table(SummaryTable.NAME);
    }

    /** The estimate of one term, named as in {@link #coefficients()}; NaN if it is aliased. */
    public double estimate(String term) {
        return coefficient(term).estimate();
    }

    /** The rows of {@link #coefficients()}. */
    public List<Coefficient> coefficientList() {
        Table table = coefficients();
        return IntStream.range(0, table.size())
                .mapToObj(row -> Coefficient.of(table, row))
                .toList();
    }

    /** One term's row of {@link #coefficients()}, for a model of one response. */
    public Coefficient coefficient(String term) {
        Table rows = coefficients().where(TERM, term);
        if (rows.size() == 0) {
            throw new InvalidInputException(
                    "The model has no term '%s'. %s", term, Names.suggest(term, new Layout(model.recipe()).names()));
        }
        if (rows.size() > 1) {
            throw new InvalidInputException(
                    "The model has %d estimates of '%s'. Pick one from coefficients().", rows.size(), term);
        }
        return Coefficient.of(rows, 0);
    }

    /** The main statistics of {@link #summary()}, for a model of one response. */
    public Summary statistics() {
        return statistics(soleResponse());
    }

    public Summary statistics(String response) {
        return Summary.of(summary(), position(response));
    }

    public Table table(String name) {
        return model.table(name);
    }

    /** The result tables by name, but for those that grow with the data. */
    public Map<String, Table> tables() {
        Map<String, Table> tables = new LinkedHashMap<>(model.tables());
        tables.keySet().retainAll(model.tableNames());
        return Collections.unmodifiableMap(tables);
    }

    /** The names of all result tables. Those that are not in {@link #tables()} come from {@link #dataset}. */
    public List<String> tableNames() {
        return model.tableNames();
    }

    /** The columns of {@code by}. With any, every table but {@code warnings} is a {@link #dataset}, and has them. */
    public List<String> groupColumns() {
        return model.by();
    }

    public List<String> warnings() {
        return model.warnings();
    }

    /** A table that grows with the data, such as {@code observations}, or any other, as a dataset. */
    public Dataset<Row> dataset(SparkSession spark, String name) {
        LargeTable large = model.large().get(name);
        return large == null ? Cells.dataset(spark, table(name)) : Failures.explaining(name, () -> large.read(spark));
    }

    /** The covariance of the coefficients and what follows from it, for a model of one response. */
    public Uncertainty uncertainty() {
        return uncertainty(soleResponse());
    }

    /** The covariance of one response's coefficients, and what follows from it. */
    public Uncertainty uncertainty(String response) {
        return new Uncertainty(new Layout(model.recipe()), model.singleEstimates(), position(response), model.level());
    }

    private String soleResponse() {
        List<String> responses = model.recipe().responseNames();
        if (responses.size() > 1) {
            throw new InvalidInputException("The model has several responses. Name one of: %s.", Names.list(responses));
        }
        return responses.get(0);
    }

    private int position(String response) {
        List<String> responses = model.recipe().responseNames();
        if (!responses.contains(response)) {
            throw new InvalidInputException(
                    "The model has no response '%s'. %s", response, Names.suggest(response, responses));
        }
        return responses.indexOf(response);
    }

    /** The rows with a {@code prediction} column added. Lazy, like any dataset. Warnings go to the log. */
    public Dataset<Row> predict(Dataset<Row> data) {
        Predictions predictions = predictor().apply(data);
        predictions.warnings().forEach(LoggerFactory.getLogger(LinearModel.class)::warn);
        return predictions.rows();
    }

    /** Prediction with more choices. */
    public Predictor predictor() {
        return new Predictor(model);
    }

    /** The report, as one self-contained page. It plots residuals if the job had {@code report} or {@code diagnostics}. */
    public String toHtml() {
        return Report.of(model);
    }

    /** The model as R's {@code summary} would print it. */
    @Override
    public String toString() {
        return TextReport.of(formula(), groupColumns(), model.level(), tables());
    }
}
