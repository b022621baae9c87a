package io.plumbline.ml;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.engine.Field;
import io.plumbline.internal.engine.Fields;
import io.plumbline.internal.engine.Kind;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;

/** What the estimators and their models do alike. */
final class Stages {
    static final String UNUSED = "accepted as in MLlib, and not used: the solution is always exact";
    static final String SQUARED_ERROR = "squaredError";
    static final String IRLS = "irls";
    static final List<String> SOLVERS = List.of("auto", "normal", "l-bfgs");

    private Stages() {}

    static void setDefaults(LinearRegressionParams stage) {
        stage.setDefault(stage.replayQuery(), false);
        stage.setDefault(stage.maxIter(), 100);
        stage.setDefault(stage.tol(), 1e-6);
        stage.setDefault(stage.solver(), "auto");
        stage.setDefault(stage.aggregationDepth(), 2);
        stage.setDefault(stage.maxBlockSizeInMB(), 0.0);
        stage.setDefault(stage.loss(), SQUARED_ERROR);
        stage.setDefault(stage.epsilon(), 1.35);
        setFirstDefaults(stage);
    }

    /** Those of the parameters that every release knows. */
    static void setFirstDefaults(LinearRegressionParams stage) {
        stage.setDefault(stage.elasticNetParam(), 0.0);
        stage.setDefault(stage.standardization(), true);
        setSharedDefaults(stage);
    }

    /** As in MLlib, {@code link} and {@code linkPower} have none: they depend on the family. */
    static void setGeneralizedDefaults(GeneralizedLinearRegressionParams stage) {
        stage.setDefault(stage.family(), "gaussian");
        stage.setDefault(stage.variancePower(), 0.0);
        stage.setDefault(stage.offsetCol(), "");
        stage.setDefault(stage.linkPredictionCol(), "");
        stage.setDefault(stage.replayQuery(), false);
        stage.setDefault(stage.maxIter(), 25);
        stage.setDefault(stage.tol(), 1e-6);
        stage.setDefault(stage.solver(), IRLS);
        stage.setDefault(stage.aggregationDepth(), 2);
        setSharedDefaults(stage);
    }

    private static void setSharedDefaults(RegressionParams stage) {
        stage.setDefault(stage.formula(), "");
        stage.setDefault(stage.featuresCol(), "features");
        stage.setDefault(stage.labelCol(), "label");
        stage.setDefault(stage.predictionCol(), "prediction");
        stage.setDefault(stage.weightCol(), "");
        stage.setDefault(stage.fitIntercept(), true);
        stage.setDefault(stage.regParam(), 0.0);
        stage.setDefault(stage.options(), "");
    }

    static StructType withPrediction(RegressionParams stage, StructType input) {
        if (stage.getFormula().isEmpty()) {
            String features = columns(input).get(stage.getFeaturesCol()).name();
            if (!input.apply(features).dataType().equals(SQLDataTypes.VectorType())) {
                throw new InvalidInputException(
                        "The column '%s' does not hold vectors. Use a VectorAssembler, or set a formula.", features);
            }
        }
        return adding(input, stage.getPredictionCol(), "predictionCol");
    }

    static StructType withPredictions(GeneralizedLinearRegressionParams stage, StructType input) {
        return adding(withPrediction(stage, input), stage.getLinkPredictionCol(), "linkPredictionCol");
    }

    private static StructType adding(StructType input, String prediction, String parameter) {
        if (prediction.isEmpty()) {
            return input;
        }
        if (columns(input).find(prediction).isPresent()) {
            throw new InvalidInputException("The column '%s' already exists. Set another %s.", prediction, parameter);
        }
        return input.add(prediction, DataTypes.DoubleType, true, numeric(prediction));
    }

    private static Fields columns(StructType input) {
        return new Fields(Arrays.stream(input.fieldNames())
                .map(name -> new Field(name, Kind.OTHER))
                .toList());
    }

    /** What tells later stages that a column is continuous. */
    static Metadata numeric(String column) {
        return NumericAttribute.defaultAttr().withName(column).toStructField().metadata();
    }
}
