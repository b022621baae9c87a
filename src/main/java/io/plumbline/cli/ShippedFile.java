package io.plumbline.cli;

import io.plumbline.internal.common.Location;
import java.io.File;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkFiles;
import org.apache.spark.util.Utils;

/**
 * A file that spark-submit was given with {@code --files}.
 *
 * @param origin where it was, for the machine that submitted
 * @param name what its copy is called
 * @param byYarn whether YARN makes the copies, and not Spark
 */
record ShippedFile(Path origin, String name, boolean byYarn) {
    static List<ShippedFile> all() {
        return Stream.concat(listed("spark.yarn.dist.files", true), listed("spark.files", false))
                .toList();
    }

    private static Stream<ShippedFile> listed(String setting, boolean byYarn) {
        String files = System.getProperty(setting, "");
        return Stream.of(files.split(",", -1)).filter(file -> !file.isBlank()).map(file -> {
            URI uri = Utils.resolveURI(file.strip());
            Path origin = new Path(uri.getScheme(), uri.getAuthority(), uri.getPath());
            // YARN calls a.conf#b.conf b.conf.
            String alias = byYarn ? uri.getFragment() : null;
            return new ShippedFile(origin, Objects.requireNonNullElse(alias, origin.getName()), byYarn);
        });
    }

    /** Whether its origin is, or ends in, a normalized path with no scheme. */
    boolean cameFrom(String path) {
        String whole = origin.toUri().getPath();
        return whole.equals(path) || whole.endsWith("/" + path);
    }

    /** Where the driver can read it. */
    Location locate(Engine engine) {
        if ("local".equals(origin.toUri().getScheme())) {
            return engine.locate("file:" + origin.toUri().getPath());
        }
        if (!byYarn) {
            engine.spark();
            return engine.locate("file:" + SparkFiles.get(name));
        }
        // YARN copies only into containers, and in client mode the driver is in none.
        return engine.locate(
                engine.yarn().isPresent() ? "file:" + new File(name).getAbsolutePath() : origin.toString());
    }
}
