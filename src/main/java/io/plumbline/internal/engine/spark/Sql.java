package io.plumbline.internal.engine.spark;

import io.plumbline.internal.common.Failures;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.BitwiseXor;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import scala.Product;

/** The SQL that users write, parsed by Spark but not resolved. */
public final class Sql {
    private Sql() {}

    /** A query without the semicolon that may end it. */
    public static String bare(String query) {
        return query.replaceFirst("[;\\s]+$", "");
    }

    public static LogicalPlan query(SparkSession spark, String query) {
        return Failures.explaining(
                "data.query", () -> spark.sessionState().sqlParser().parseQuery(bare(query)));
    }

    /** Whether a query has the operator {@code ^}. One in a literal, a name or a comment is not the operator. */
    public static boolean queryHasXor(SparkSession spark, String query) {
        return query.contains("^") && nodes(query(spark, query)).anyMatch(BitwiseXor.class::isInstance);
    }

    /** As {@link #queryHasXor}, for the expression under some key of a job. */
    public static boolean expressionHasXor(SparkSession spark, String key, String text) {
        if (!text.contains("^")) {
            return false;
        }
        Expression parsed =
                Failures.explaining(key, () -> spark.sessionState().sqlParser().parseExpression(text));
        return nodes(parsed).anyMatch(BitwiseXor.class::isInstance);
    }

    /** All that a tree holds. Subqueries and the tables of a WITH are parts of a node, but not its children. */
    static Stream<Object> nodes(Object tree) {
        Stream.Builder<Object> found = Stream.builder();
        Deque<Object> pending = new ArrayDeque<>();
        pending.add(tree);
        while (!pending.isEmpty()) {
            Object node = pending.remove();
            found.add(node);
            scala.collection.Iterator<?> parts = node instanceof scala.collection.Iterable<?> many
                    ? many.iterator()
                    : node instanceof Product product ? product.productIterator() : null;
            while (parts != null && parts.hasNext()) {
                Stream.ofNullable(parts.next()).forEach(pending::add);
            }
        }
        return found.build();
    }
}
