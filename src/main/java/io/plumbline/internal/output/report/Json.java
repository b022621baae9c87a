package io.plumbline.internal.output.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints one JSON object a line. */
public final class Json {
    private static final JsonFactory FACTORY = new JsonFactory().disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);

    private Json() {}

    /** Some text fields, and then each table as an array of objects. */
    public static void print(PrintWriter out, Map<String, String> fields, List<View> tables) {
        try (JsonGenerator json = FACTORY.createGenerator(out)) {
            json.writeStartObject();
            for (Map.Entry<String, String> field : fields.entrySet()) {
                json.writeStringField(field.getKey(), field.getValue());
            }
            for (View table : tables) {
                json.writeArrayFieldStart(table.name());
                for (List<@Nullable Object> row : table.rows()) {
                    json.writeStartObject();
                    for (int j = 0; j < row.size(); j++) {
                        Object cell = row.get(j);
                        json.writeObjectField(
                                table.columns().get(j),
                                cell instanceof Number number && !Double.isFinite(number.doubleValue()) ? null : cell);
                    }
                    json.writeEndObject();
                }
                json.writeEndArray();
            }
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        out.print('\n');
        out.flush();
    }
}
