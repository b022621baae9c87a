package io.plumbline.testing;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Spark on separate JVMs, from a distribution or from Maven's jars. Everything binds to loopback. */
public final class Cluster implements AutoCloseable {
    /** These JVMs end before the optimizing compiler or a concurrent collector would pay. */
    static final List<String> QUICK_START = List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:ReservedCodeCacheSize=256m",
            "-XX:MetaspaceSize=512m",
            "-XX:+UseParallelGC");

    private final Path home;
    private final String scala;
    private final List<Process> daemons = new ArrayList<>();
    private String master = "local-cluster[2,1,1024]";

    /**
     * The Spark whose home the system property {@code distribution} names, or else the jars that {@code
     * spark.classpath.file} lists; by default those that the build uses.
     *
     * @param home a new folder, since workers write into Spark's home
     */
    public Cluster(Path home) throws IOException {
        this.home = Files.createDirectories(home);
        Files.writeString(home.resolve("RELEASE"), "");
        String distribution = System.getProperty("distribution", "");
        if (distribution.isEmpty()) {
            linkMavensJars(Files.createDirectory(home.resolve("jars")));
        } else {
            for (String folder : List.of("bin", "jars")) {
                Files.createSymbolicLink(
                        home.resolve(folder), Path.of(distribution, folder).toAbsolutePath());
            }
        }
        try (Stream<Path> jars = Files.list(home.resolve("jars"))) {
            scala = jars.anyMatch(jar -> jar.toString().contains("spark-core_2.12")) ? "2.12" : "2.13";
        }
    }

    private static void linkMavensJars(Path jars) throws IOException {
        String classpath = Files.readString(
                        Path.of(System.getProperty("spark.classpath.file", "target/spark.classpath")))
                .strip();
        for (String jar : classpath.split(File.pathSeparator, -1)) {
            Files.createSymbolicLink(
                    jars.resolve(Integer.toHexString(jar.hashCode()) + "-"
                            + Path.of(jar).getFileName()),
                    Path.of(jar));
        }
    }

    /** Starts a master and two workers. They have two addresses, because Spark speculates only on another host. */
    public void startStandalone() throws IOException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        master = "spark://127.0.0.1:" + port;
        daemon(
                "127.0.0.1",
                "-Dspark.master.rest.enabled=false",
                "org.apache.spark.deploy.master.Master",
                "--port",
                Integer.toString(port));
        for (String host : List.of("127.0.0.1", "127.0.0.2")) {
            daemon(
                    host,
                    "org.apache.spark.deploy.worker.Worker",
                    "--cores",
                    "1",
                    "--memory",
                    "1g",
                    "--work-dir",
                    home.resolve(host).toString(),
                    master);
        }
    }

    public Command submit(List<String> arguments) throws IOException, InterruptedException {
        Path script = home.resolve("bin/spark-submit");
        List<String> command = Files.exists(script)
                ? new ArrayList<>(List.of(script.toString(), "--driver-java-options", String.join(" ", QUICK_START)))
                : java("org.apache.spark.deploy.SparkSubmit");
        command.addAll(List.of(
                "--master",
                master,
                "--conf",
                "spark.ui.enabled=false",
                "--conf",
                "spark.driver.host=127.0.0.1",
                "--conf",
                "spark.executor.extraJavaOptions=" + String.join(" ", QUICK_START),
                "--conf",
                "spark.cores.max=2",
                "--conf",
                "spark.scheduler.minRegisteredResourcesRatio=1"));
        command.addAll(arguments);
        return Command.run(Path.of("."), environment("127.0.0.1"), command);
    }

    private void daemon(String host, String... arguments) throws IOException {
        List<String> command = java(arguments);
        command.addAll(
                command.size() - (arguments[arguments.length - 1].startsWith("spark:") ? 1 : 0),
                List.of("--host", host, "--webui-port", "0"));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(home.resolve(daemons.size() + ".log").toFile());
        builder.environment().putAll(environment(host));
        daemons.add(builder.start());
    }

    private List<String> java(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@conf/jvm.options",
                "-cp",
                home + "/jars/*"));
        command.addAll(QUICK_START);
        command.addAll(List.of(arguments));
        return command;
    }

    private Map<String, String> environment(String host) {
        return Map.of(
                "SPARK_HOME",
                home.toString(),
                "JAVA_HOME",
                System.getProperty("java.home"),
                "SPARK_SCALA_VERSION",
                scala,
                "SPARK_LOCAL_IP",
                host,
                "SPARK_LOCAL_HOSTNAME",
                host,
                "SPARK_LOCAL_DIRS",
                home.toString());
    }

    @Override
    public void close() {
        List<ProcessHandle> started = daemons.stream()
                .flatMap(daemon -> Stream.concat(Stream.of(daemon.toHandle()), daemon.descendants()))
                .toList();
        started.forEach(ProcessHandle::destroyForcibly);
        daemons.forEach(daemon -> daemon.onExit().join());
    }
}
