package io.plumbline.internal.engine.spark;

import java.util.HashMap;
import java.util.Map;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * While it is open, this thread's plans and jobs follow a session's SQL settings.
 *
 * <p>An action on a dataset arranges that for itself, and one on an RDD does not: there, whatever reads a setting in a
 * task gets its default, and may give other rows. Tasks read settings from their job's local properties, and the driver
 * from the active session.
 */
public final class SessionScope implements AutoCloseable {
    private final SparkContext context;
    private final Option<SparkSession> active = SparkSession.getActiveSession();
    private final Map<String, @Nullable String> replaced = new HashMap<>();

    public SessionScope(SparkSession spark) {
        context = spark.sparkContext();
        SparkSession.setActiveSession(spark);
        Internals.map(spark.conf().getAll()).forEach((key, value) -> {
            if (key.startsWith("spark")) {
                replaced.put(key, context.getLocalProperty(key));
                context.setLocalProperty(key, value);
            }
        });
    }

    @Override
    public void close() {
        replaced.forEach(context::setLocalProperty);
        if (active.isDefined()) {
            SparkSession.setActiveSession(active.get());
        } else {
            SparkSession.clearActiveSession();
        }
    }
}
