import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegressionSummary;
import org.apache.spark.ml.regression.LinearRegressionTrainingSummary;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A program for MLlib. BothImportsTest compiles it as it is, and again with Plumbline's imports. */
public final class Program {
    private final Map<String, Object> results = new LinkedHashMap<>();

    public static Map<String, Object> run(Dataset<Row> rides, String folder) throws IOException {
        Program program = new Program();
        Dataset<Row> data = assemble(assemble(rides, "features", "km", "wind"), "swapped", "wind", "km")
                .withColumnRenamed("minutes", "label");
        program.parameters();
        program.fits(data.where("id % 3 > 0"), data.where("id % 3 = 0"));
        program.columns(data);
        program.storage(data, folder);
        return program.results;
    }

    private static Dataset<Row> assemble(Dataset<Row> data, String name, String... columns) {
        return new VectorAssembler().setInputCols(columns).setOutputCol(name).transform(data);
    }

    private void parameters() {
        LinearRegression stage = new LinearRegression();
        results.put("defaults", getters(stage));
        stage.setMaxIter(7).setTol(0.5).setSolver("l-bfgs").setAggregationDepth(3).setMaxBlockSizeInMB(2);
        stage.setLoss("huber").setEpsilon(1.5).setRegParam(0.1).setElasticNetParam(0.2).setFitIntercept(false);
        stage.setStandardization(false).setFeaturesCol("f").setLabelCol("l").setPredictionCol("p");
        results.put("set", getters(stage) + stage.setWeightCol("w").getWeightCol());
        results.put("copied", getters(stage.copy(new ParamMap().put(stage.maxIter().w(9), stage.tol().w(0.25)))));
        results.put("by name", stage.getOrDefault(stage.getParam("aggregationDepth")));
        results.put("limit", LinearRegression.MAX_FEATURES_FOR_NORMAL_SOLVER());
        results.put("negative maxIter", failure(() -> stage.setMaxIter(-1)));
        results.put("small epsilon", failure(() -> stage.setEpsilon(1)));
        results.put("unknown loss", failure(() -> stage.setLoss("absolute")));
        results.put("unknown solver", failure(() -> stage.setSolver("qr")));
    }

    private static String getters(LinearRegression s) {
        return List.of(
                        s.getMaxIter(), s.getTol(), s.getSolver(), s.getAggregationDepth(), s.getMaxBlockSizeInMB(),
                        s.getLoss(), s.getEpsilon(), s.getRegParam(), s.getElasticNetParam(), s.getFitIntercept(),
                        s.getStandardization(), s.getFeaturesCol(), s.getLabelCol(), s.getPredictionCol())
                .toString();
    }

    private void fits(Dataset<Row> train, Dataset<Row> test) {
        fit("plain", new LinearRegression(), train, test);
        fit("weighted", new LinearRegression().setWeightCol("w"), train, test);
        fit("ridge", new LinearRegression().setRegParam(2), train, test);
        fit("origin", new LinearRegression().setFitIntercept(false), train, test);
        fit("ridge at origin", new LinearRegression().setRegParam(2).setFitIntercept(false), train, test);
        fit("weighted ridge", new LinearRegression().setRegParam(2).setWeightCol("w"), train, test);
    }

    private void fit(String name, LinearRegression stage, Dataset<Row> train, Dataset<Row> test) {
        LinearRegressionModel model = stage.fit(train);
        results.put(name + " coefficients", model.coefficients().toArray());
        results.put(name + " model", new double[] {
            model.intercept(),
            model.scale(),
            model.numFeatures(),
            model.predict(Vectors.dense(12, -3)),
            model.predict(Vectors.sparse(2, new int[] {1}, new double[] {4}))
        });
        LinearRegressionTrainingSummary training = model.summary();
        results.put(name + " history", training.objectiveHistory());
        results.put(name + " iterations", training.totalIterations() + " " + model.hasSummary());
        if (model.getRegParam() == 0) {
            results.put(name + " errors", training.coefficientStandardErrors());
            results.put(name + " t", training.tValues());
            results.put(name + " p", training.pValues());
        }
        // Under weights Plumbline's training R2 is R's.
        summary(name + " training", training, !model.isSet(model.weightCol()));
        LinearRegressionSummary tested = model.evaluate(test);
        summary(name + " test", tested, true);
        results.put(name + " test p", failure(tested::pValues));
    }

    private void summary(String name, LinearRegressionSummary s, boolean withR2) {
        results.put(name + " means", new double[] {
            s.explainedVariance(), s.meanAbsoluteError(), s.meanSquaredError(), s.rootMeanSquaredError()
        });
        if (withR2) {
            results.put(name + " r2", new double[] {s.r2(), s.r2adj()});
        }
        results.put(name + " counts", s.numInstances() + " " + s.degreesOfFreedom());
        results.put(name + " names", s.featuresCol() + s.labelCol() + s.predictionCol());
        results.put(name + " deviance", s.devianceResiduals());
        results.put(name + " residuals", numbers(s.residuals(), "residuals"));
        results.put(name + " columns", Arrays.toString(s.predictions().columns()));
    }

    private void columns(Dataset<Row> data) {
        LinearRegressionModel model = new LinearRegression().setMaxIter(5).fit(data);
        Dataset<Row> scored = model.transform(data);
        results.put("ids", numbers(scored.select(data.col("id")), "id"));
        results.put("metadata", Arrays.stream(scored.schema().fields()).map(f -> f.metadata().json()).toList());
        results.put("text", model.toString().replace(model.uid(), "") + model.getMaxIter() + model.hasParent());
        results.put("override", numbers(model.transform(data, model.featuresCol().w("swapped")), "prediction"));
        results.put("wrong size", failure(() -> model.predict(Vectors.dense(1, 2, 3))));
        results.put("taken", failure(() -> model.transform(scored)));

        model.setFeaturesCol("swapped").setPredictionCol("guess");
        results.put("setter", numbers(model.transform(data.drop("features")), "guess"));
        results.put("summary after setter", numbers(model.summary().predictions(), "prediction"));
        summary("other label", model.copy(new ParamMap().put(model.labelCol().w("pulse"))).evaluate(data), true);
        results.put("no column", Arrays.toString(model.setPredictionCol("").transform(data).columns()));
        results.put("evaluated with no column", new double[] {model.evaluate(data).r2()});
    }

    private void storage(Dataset<Row> data, String folder) throws IOException {
        LinearRegression stage = new LinearRegression().setTol(0.125).setRegParam(0.5);
        stage.write().overwrite().save(folder + "/stage");
        results.put("loaded stage", getters(LinearRegression.load(folder + "/stage")));
        PipelineModel fitted = new Pipeline().setStages(new PipelineStage[] {stage}).fit(data);
        ((LinearRegressionModel) fitted.stages()[0]).setFeaturesCol("swapped");
        fitted.save(folder + "/pipeline");
        PipelineModel loaded = PipelineModel.load(folder + "/pipeline");
        LinearRegressionModel model = (LinearRegressionModel) loaded.stages()[0];
        results.put("loaded", model.getTol() + model.getFeaturesCol() + model.hasSummary());
        results.put("loaded predictions", numbers(loaded.transform(data), "prediction"));
        results.put("loaded evaluation", new double[] {model.evaluate(data).meanAbsoluteError()});
    }

    private static double[] numbers(Dataset<Row> rows, String column) {
        return rows.collectAsList().stream().mapToDouble(row -> row.<Number>getAs(column).doubleValue()).toArray();
    }

    private static String failure(Runnable action) {
        try {
            action.run();
            return "none";
        } catch (IllegalArgumentException e) {
            return "illegal";
        } catch (UnsupportedOperationException e) {
            return "unsupported";
        }
    }
}
