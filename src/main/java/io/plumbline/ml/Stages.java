package io.plumbline.ml;

import io.plumbline.error.InvalidInputException;
import io.plumbline.frame.Field;
import io.plumbline.frame.Fields;
import io.plumbline.frame.Kind;
import java.util.Arrays;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** What the estimator and its model do alike. */
final class Stages {
    private Stages() {}

    static void setDefaults(LinearRegressionParams stage) {
        stage.setDefault(stage.formula(), "");
        stage.setDefault(stage.featuresCol(), "features");
        stage.setDefault(stage.labelCol(), "label");
        stage.setDefault(stage.predictionCol(), "prediction");
        stage.setDefault(stage.weightCol(), "");
        stage.setDefault(stage.fitIntercept(), true);
        stage.setDefault(stage.regParam(), 0.0);
        stage.setDefault(stage.elasticNetParam(), 0.0);
        stage.setDefault(stage.standardization(), true);
        stage.setDefault(stage.options(), "");
    }

    static StructType withPrediction(LinearRegressionParams stage, StructType input) {
        Fields columns = new Fields(Arrays.stream(input.fieldNames())
                .map(name -> new Field(name, Kind.OTHER))
                .toList());
        if (stage.getOrDefault(stage.formula()).isEmpty()) {
            String features =
                    columns.get(stage.getOrDefault(stage.featuresCol())).name();
            if (!input.apply(features).dataType().equals(SQLDataTypes.VectorType())) {
                throw new InvalidInputException(
                        "The column '%s' does not hold vectors. Use a VectorAssembler, or set a formula.", features);
            }
        }
        String prediction = stage.getOrDefault(stage.predictionCol());
        if (columns.find(prediction).isPresent()) {
            throw new InvalidInputException("The column '%s' already exists. Set another predictionCol.", prediction);
        }
        return input.add(prediction, DataTypes.DoubleType, true);
    }
}
