package io.plumbline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.common.Reflection;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;

/** A name node and a data node in this JVM, on loopback. Only the profile {@code clusters} has their classes. */
public final class Hdfs implements AutoCloseable {
    private final AutoCloseable cluster;
    private final FileSystem fs;

    public Hdfs(Path folder) throws Exception {
        Configuration settings = new Configuration();
        settings.set("hdfs.minidfs.basedir", folder.toString());
        for (String server : new String[] {"rpc", "servicerpc", "http"}) {
            settings.set("dfs.namenode." + server + "-bind-host", "127.0.0.1");
        }
        settings.set("dfs.namenode.fs-limits.min-block-size", "0");
        Object builder = Reflection.create(Class.forName("org.apache.hadoop.hdfs.MiniDFSCluster$Builder"), settings);
        cluster = (AutoCloseable) Reflection.call(builder, "build");
        fs = (FileSystem) Reflection.call(cluster, "getFileSystem");
        assertThat(Ports.listening())
                .isNotEmpty()
                .allMatch(port -> port.getAddress().isLoopbackAddress());
    }

    /** The full URL of an absolute path. */
    public String url(String path) {
        return fs.getUri() + path;
    }

    /** A path that is absolute, or else in the user's home. */
    public Location at(String path) {
        return new Location(fs, fs.makeQualified(new org.apache.hadoop.fs.Path(path)));
    }

    public void upload(Path local, String path) throws IOException {
        fs.copyFromLocalFile(new org.apache.hadoop.fs.Path(local.toUri()), at(path).path());
    }

    @Override
    public void close() throws Exception {
        cluster.close();
    }
}
