package io.plumbline.cli;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Reflection;
import java.io.File;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;

/**
 * This process as the driver of an application in YARN's cluster mode, where it runs inside Spark's application master.
 *
 * @param staging the application's own folder, which outlives each attempt but the last
 */
record YarnDriver(String staging) {
    private static final String MASTER = "org.apache.spark.deploy.yarn.ApplicationMaster$";

    /** YARN keeps the last 64 KB of the diagnostics, and the first error matters most. */
    private static final int MAX_DIAGNOSTICS = 16_000;

    static Optional<YarnDriver> current() {
        return "yarn".equals(System.getProperty("spark.master"))
                        && "cluster".equals(System.getProperty("spark.submit.deployMode"))
                ? Optional.ofNullable(System.getenv("SPARK_YARN_STAGING_DIR")).map(YarnDriver::new)
                : Optional.empty();
    }

    Attempts attempts(Engine engine) {
        return new Attempts(engine.locate(staging).child("plumbline"));
    }

    /** Refuses a folder in the container's working directory. */
    static void requireLasting(String key, Location folder) {
        if (folder.isLocal()
                && new File(folder.path().toUri().getPath()).toPath().startsWith(new File("").getAbsolutePath())) {
            throw new InvalidInputException(
                    "%s would be %s, which YARN deletes when the application ends. Give it a full path on a file system"
                            + " that every machine sees, such as hdfs:///models/mine.",
                    key, folder);
        }
    }

    /**
     * Fails this attempt with a message, once the session has run. Only a fault leaves YARN free to try again.
     *
     * <p>Spark has no API for this. However a driver fails, its master unregisters from YARN only in the last attempt,
     * and YARN repeats an attempt that did not. An exit would also lose the message.
     */
    void fail(int code, String errors) {
        String message = errors.length() <= MAX_DIAGNOSTICS ? errors : errors.substring(0, MAX_DIAGNOSTICS) + "...";
        try {
            Object companion = Reflection.unwrapping(
                    () -> Class.forName(MASTER).getField("MODULE$").get(null));
            // Scala's name for a private member that a companion uses.
            Object master = Reflection.call(companion, MASTER.replace('.', '$') + "$master");
            if (code != Console.FAULT) {
                tell(master, "unregister", FinalApplicationStatus.FAILED, message);
                tell(master, "cleanupStagingDir", new Path(staging));
            }
            tell(master, "finish", FinalApplicationStatus.FAILED, code, message);
        } catch (LinkageError e) {
            // A master that is built otherwise still reports what its driver throws.
            throw new IllegalStateException(message, e);
        }
    }

    private static void tell(Object master, String method, Object... arguments) {
        Optional<Object> unused = Reflection.optional(master, method, arguments);
    }
}
