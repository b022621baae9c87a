package io.plumbline.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** Called from a query, on executors. Each kind of fault strikes once, in the middle of a task. */
public final class Sabotage {
    private Sabotage() {}

    public static String at(String folder, long id) throws IOException, InterruptedException {
        String fault = id == 2_500 ? "throw" : id == 12_500 ? "halt" : id == 37_500 ? "hang" : null;
        if (fault != null && Path.of(folder, fault).toFile().createNewFile()) {
            switch (fault) {
                case "throw" -> throw new IllegalStateException("A sabotaged task");
                case "halt" -> Runtime.getRuntime().halt(137);
                // Only a speculative copy lets the stage end.
                default -> Thread.sleep(TimeUnit.MINUTES.toMillis(10));
            }
        }
        return "ok";
    }
}
