package io.plumbline.internal.data;

import io.plumbline.internal.common.DataFile;
import io.plumbline.internal.common.Location;
import io.plumbline.internal.data.text.Compression;
import io.plumbline.internal.data.text.LocalText;
import io.plumbline.internal.data.text.TextOptions;
import io.plumbline.internal.data.text.TextRelation;
import io.plumbline.internal.data.text.Usage;
import java.io.File;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.conf.Configuration;

/**
 * A local file that takes less time to read than Spark takes to start.
 *
 * @param hadoop knows the local disk, and nothing else
 */
public record SmallFile(Configuration hadoop, Location location, LocalText text) {
    private static final long PLAIN_BYTES = 8 << 20;
    private static final long PACKED_BYTES = 1 << 20;

    /** Empty unless the source is one small file of text or one small workbook, with no query. */
    public static Optional<SmallFile> open(DataSource source, Usage usage) throws IOException {
        boolean plain = source.paths().size() == 1
                && source.query() == null
                && source.options().keySet().stream().noneMatch(key -> key.contains("."))
                && !TextOptions.needSparksReader(source.options());
        if (!plain || !isLocal(source.paths().get(0))) {
            return Optional.empty();
        }
        Configuration hadoop = new Configuration(false);
        Location location = Location.of(hadoop, source.paths().get(0));
        File file = new File(location.path().toUri().getPath());
        if (!file.isFile() || file.length() == 0 || file.length() > PLAIN_BYTES || !DataFile.isData(location.path())) {
            return Optional.empty();
        }
        String format = source.format() != null ? source.format() : Formats.detect(location);
        boolean packed = file.getName().matches("(?i).*\\.xls.") || Compression.of(location) != Compression.NONE;
        if (!format.matches("(?i)csv|xlsx")
                || (packed && file.length() > PACKED_BYTES)
                || TableFolders.mayBePartOfOne(location)) {
            return Optional.empty();
        }
        DataFile listed = new DataFile(location.path().toString(), file.length(), file.lastModified(), Map.of());
        ZoneId zone = ZoneId.of(System.getProperty(TextRelation.TIME_ZONE, "UTC"), ZoneId.SHORT_IDS);
        return Optional.of(new SmallFile(hadoop, location, new LocalText(hadoop, listed, source.text(), usage, zone)));
    }

    /** Whether a path is on the local disk under any settings that a session in this JVM would have. */
    public static boolean isLocal(String path) {
        return (path.startsWith("file:/") || !Location.hasScheme(path))
                && SmallFile.class.getResource("/core-site.xml") == null
                && System.getProperties().stringPropertyNames().stream()
                        .noneMatch(name -> name.startsWith("spark.hadoop."));
    }
}
