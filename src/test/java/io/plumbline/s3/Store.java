package io.plumbline.s3;

import static io.plumbline.testing.Sparks.spark;
import static org.assertj.core.api.Assertions.assertThat;

import io.plumbline.internal.common.Failures;
import io.plumbline.internal.common.Location;
import io.plumbline.s3.Relay.Request;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/** S3Proxy in a process of its own, on loopback, behind a {@link Relay}. The shared Spark reaches it by s3a. */
final class Store implements AutoCloseable {
    static final String ACCESS_KEY = "made-up-access-key";
    static final String SECRET_KEY = "made-up-Xq7/secret+Zk2";

    /** Gives each test the one store, which JUnit closes after the last of them. */
    static final class Shared implements ParameterResolver {
        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
            return parameter.getParameter().getType() == Store.class;
        }

        @Override
        public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
            return context.getRoot()
                    .getStore(ExtensionContext.Namespace.GLOBAL)
                    .getOrComputeIfAbsent(Store.class, key -> Failures.explaining("S3Proxy", Store::new));
        }
    }

    interface Action {
        void run() throws IOException;
    }

    private final Process server;
    private final Relay relay;
    private final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();

    private Store() throws IOException, InterruptedException {
        assertThat(System.getenv("AWS_EC2_METADATA_DISABLED"))
                .as("AWS_EC2_METADATA_DISABLED, which .ci/s3 sets")
                .isEqualTo("true");
        System.setProperty("aws.disableEc2Metadata", "true");
        InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, loopback)) {
            port = free.getLocalPort();
        }
        Path settings = Files.write(
                Path.of("target/s3/s3proxy.conf"),
                List.of(
                        "s3proxy.endpoint=http://127.0.0.1:" + port,
                        "s3proxy.authorization=aws-v2-or-v4",
                        "s3proxy.identity=" + ACCESS_KEY,
                        "s3proxy.credential=" + SECRET_KEY,
                        "jclouds.provider=transient",
                        "jclouds.identity=unused",
                        "jclouds.credential=unused"));
        server = new ProcessBuilder(
                        System.getProperty("java.home") + "/bin/java",
                        "-Xmx1g",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-Daws.disableEc2Metadata=true",
                        "-jar",
                        "target/s3/s3proxy.jar",
                        "--properties",
                        settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(Path.of("target/s3/s3proxy.log").toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(server::destroyForcibly));
        relay = new Relay(port);
        settings().forEach(spark().sparkContext().hadoopConfiguration()::set);
        for (int tries = 0; !listens(loopback, port); tries++) {
            assertThat(server.isAlive() && tries < 1200)
                    .as("S3Proxy starts; see target/s3/s3proxy.log")
                    .isTrue();
            Thread.sleep(100);
        }
    }

    private static boolean listens(InetAddress host, int port) {
        try (Socket probe = new Socket(host, port)) {
            return probe.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    /** All that a client needs in order to look nowhere else, for a server or for credentials. */
    Map<String, String> settings() {
        return new TreeMap<>(Map.of(
                "fs.s3a.endpoint",
                "http://127.0.0.1:" + relay.port(),
                "fs.s3a.endpoint.region",
                "us-east-1",
                "fs.s3a.path.style.access",
                "true",
                "fs.s3a.aws.credentials.provider",
                "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
                "fs.s3a.access.key",
                ACCESS_KEY,
                "fs.s3a.secret.key",
                SECRET_KEY));
    }

    Location at(String path) {
        return Location.of(spark().sessionState().newHadoopConf(), path);
    }

    /** The same place through a client of its own, as in another process: a client keeps what it has read. */
    static Location anew(Location place) throws IOException {
        return new Location(
                FileSystem.newInstance(place.path().toUri(), place.fs().getConf()), place.path());
    }

    /** Makes a bucket, which Hadoop has no call for, and returns its root. */
    Location bucket(String name) throws ReflectiveOperationException {
        Location root = at("s3a://" + name + "/");
        Object internals = root.fs().getClass().getMethod("getS3AInternals").invoke(root.fs());
        Object client = Class.forName("org.apache.hadoop.fs.s3a.S3AInternals")
                .getMethod("getAmazonS3Client", String.class)
                .invoke(internals, "to make a bucket");
        Class<?> request = Class.forName("software.amazon.awssdk.services.s3.model.CreateBucketRequest");
        Class<?> builder = Class.forName(request.getName() + "$Builder");
        Object named = builder.getMethod("bucket", String.class)
                .invoke(request.getMethod("builder").invoke(null), name);
        Class.forName("software.amazon.awssdk.services.s3.S3Client")
                .getMethod("createBucket", request)
                .invoke(client, builder.getMethod("build").invoke(named));
        return root;
    }

    void during(Action action, Predicate<Request> gate) throws IOException {
        relay.ask(gate);
        try {
            action.run();
        } finally {
            relay.ask(request -> true);
        }
        List<Throwable> found = List.copyOf(failures);
        failures.clear();
        assertThat(found).as("failures inside the gate").isEmpty();
    }

    /**
     * Holds back the first request that passes a test, until another action is done.
     *
     * @return whether there was such a request
     */
    boolean interrupts(Action action, Predicate<Request> when, Action other) throws IOException {
        AtomicBoolean met = new AtomicBoolean();
        during(action, request -> {
            if (!met.get() && when.test(request) && !met.getAndSet(true)) {
                aside(other);
            }
            return true;
        });
        return met.get();
    }

    /** Runs an action inside a gate, and keeps its failure for the test's own thread. */
    void aside(Action action) {
        try {
            action.run();
        } catch (IOException | RuntimeException | AssertionError e) {
            failures.add(e);
        }
    }

    List<Request> requestsOf(Action action) throws IOException {
        Queue<Request> requests = new ConcurrentLinkedQueue<>();
        during(action, requests::add);
        return List.copyOf(requests);
    }

    /**
     * Lets so many writes through, and from the next one on nothing, so that no cleaning up reaches the store either.
     *
     * @return false if the action needed no more writes
     */
    boolean kills(int writes, Action action) throws IOException {
        AtomicInteger seen = new AtomicInteger();
        try {
            during(action, request -> seen.addAndGet(request.writes() ? 1 : 0) <= writes);
        } catch (IOException | RuntimeException e) {
            if (seen.get() <= writes) {
                throw e;
            }
        }
        return seen.get() > writes;
    }

    /** Copies a local folder, but for the files that are there already, and deletes what else is there. */
    static void mirror(Path folder, Location copy) throws IOException {
        Location local = Location.of(copy.fs().getConf(), folder.toUri().toString());
        Set<String> wanted = local.files().keySet();
        Set<String> present = copy.files().keySet();
        for (String name : wanted) {
            if (!present.contains(name)) {
                copy.child(name).write(local.child(name).read());
            }
        }
        for (String name : present) {
            if (!wanted.contains(name)) {
                copy.child(name).delete();
            }
        }
    }

    @Override
    public void close() throws IOException {
        relay.close();
        server.destroyForcibly().onExit().join();
    }
}
