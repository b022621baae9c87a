package io.plumbline.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Reflection;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.service.Service;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/**
 * A resource manager and a node manager in this JVM, on loopback, with YARN's default of two attempts. Only the profile
 * {@code clusters} has their classes.
 */
public final class Yarn implements AutoCloseable {
    private static final String LOOPBACK = "127.0.0.1";

    private final Path folder;
    private final Service cluster;
    private final YarnClient client = YarnClient.createYarnClient();

    /**
     * An application that has ended.
     *
     * @param out what the driver of its last attempt printed
     * @param err what that driver and spark-submit logged, but for the level {@code info}
     */
    public record Application(
            int code, FinalApplicationStatus status, int attempts, String diagnostics, String out, String err) {}

    public Yarn(Path folder, Hdfs hdfs) throws Exception {
        this.folder = folder;
        Configuration settings = new YarnConfiguration();
        settings.set("fs.defaultFS", hdfs.url(""));
        settings.set("yarn.resourcemanager.bind-host", LOOPBACK);
        settings.set("yarn.nodemanager.bind-host", LOOPBACK);
        settings.set("yarn.nodemanager.disk-health-checker.enable", "false");
        settings.set("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "100");
        settings.set("yarn.minicluster.yarn.nodemanager.resource.memory-mb", "8192");
        settings.set("yarn.scheduler.capacity.root.queues", "default");
        settings.set("yarn.scheduler.capacity.root.default.capacity", "100");
        settings.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
        // The only way to say where it keeps its files.
        System.setProperty("test.build.data", folder.toString());
        cluster = (Service)
                Reflection.create(Class.forName("org.apache.hadoop.yarn.server.MiniYARNCluster"), "yarn", 1, 1, 1);
        cluster.init(settings);
        cluster.start();
        assertThat(Ports.listening()).allMatch(port -> port.getAddress().isLoopbackAddress());
        client.init(cluster.getConfig());
        client.start();

        // As on an edge node: where the cluster is, and no more.
        Path conf = Files.createDirectories(folder.resolve("conf"));
        write(conf.resolve("core-site.xml"), "fs.defaultFS");
        write(
                conf.resolve("yarn-site.xml"),
                YarnConfiguration.RM_ADDRESS,
                YarnConfiguration.RM_SCHEDULER_ADDRESS,
                YarnConfiguration.RM_WEBAPP_ADDRESS);
    }

    private void write(Path file, String... keys) throws IOException {
        Configuration some = new Configuration(false);
        Stream.of(keys).forEach(key -> some.set(key, cluster.getConfig().get(key)));
        try (OutputStream out = Files.newOutputStream(file)) {
            some.writeXml(out);
        }
    }

    /** Runs the spark-submit of a distribution, and checks meanwhile that no process listens beyond loopback. */
    public Application submit(Path sparkHome, Path directory, List<String> arguments) throws Exception {
        String quick = String.join(" ", Cluster.QUICK_START)
                + " -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote";
        List<String> command =
                new ArrayList<>(List.of(sparkHome.resolve("bin/spark-submit").toString(), "--master", "yarn"));
        Stream.of(
                        "spark.yarn.jars=local:" + sparkHome.resolve("jars") + "/*",
                        "spark.ui.enabled=false",
                        "spark.yarn.appMasterEnv.SPARK_LOCAL_IP=" + LOOPBACK,
                        "spark.executorEnv.SPARK_LOCAL_IP=" + LOOPBACK,
                        "spark.yarn.appMasterEnv.JAVA_HOME=" + System.getProperty("java.home"),
                        "spark.executorEnv.JAVA_HOME=" + System.getProperty("java.home"),
                        "spark.driver.extraJavaOptions=" + quick,
                        "spark.executor.extraJavaOptions=" + quick,
                        "spark.yarn.am.extraJavaOptions=" + quick,
                        // No executor starts until there is a task.
                        "spark.dynamicAllocation.enabled=true",
                        "spark.dynamicAllocation.maxExecutors=1",
                        "spark.sql.shuffle.partitions=2",
                        "spark.scheduler.minRegisteredResourcesRatio=0",
                        "spark.locality.wait=0",
                        "spark.yarn.report.interval=200ms")
                .forEach(setting -> command.addAll(List.of("--conf", setting)));
        command.addAll(arguments);
        Map<String, String> environment = Map.of(
                "SPARK_HOME", sparkHome.toString(),
                "JAVA_HOME", System.getProperty("java.home"),
                "HADOOP_CONF_DIR", folder.resolve("conf").toString(),
                "SPARK_LOCAL_IP", LOOPBACK,
                "SPARK_SUBMIT_OPTS", quick);

        int earlier = client.getApplications().size();
        FutureTask<Command> running = new FutureTask<>(() -> Command.run(directory, environment, command));
        Thread thread = new Thread(running);
        thread.start();
        Set<InetSocketAddress> ports = new HashSet<>();
        while (thread.isAlive()) {
            ports.addAll(Ports.listening());
            thread.join(1000);
        }
        Command submit = running.get();
        assertThat(ports).allMatch(port -> port.getAddress().isLoopbackAddress());
        List<ApplicationReport> all = client.getApplications();
        assertThat(all).as(submit.err()).hasSize(earlier + 1);

        ApplicationReport report = all.stream()
                .max(Comparator.comparing(ApplicationReport::getApplicationId))
                .orElseThrow();
        String driver = client.getApplicationAttemptReport(report.getCurrentApplicationAttemptId())
                .getAMContainerId()
                .toString();
        return new Application(
                submit.code(),
                report.getFinalApplicationStatus(),
                report.getCurrentApplicationAttemptId().getAttemptId(),
                report.getDiagnostics(),
                submit.out() + log(report, driver, "stdout"),
                (submit.err() + log(report, driver, "stderr")).replaceAll("(?m)^.* INFO .*\n", ""));
    }

    private String log(ApplicationReport report, String container, String name) throws IOException {
        Service node = (Service) Reflection.call(cluster, "getNodeManager", 0);
        return Files.readString(Path.of(
                node.getConfig().get(YarnConfiguration.NM_LOG_DIRS),
                report.getApplicationId().toString(),
                container,
                name));
    }

    @Override
    public void close() {
        client.stop();
        cluster.stop();
    }
}
