package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Secrets;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.ivy.Ivy;
import org.apache.ivy.core.LogOptions;
import org.apache.ivy.core.module.descriptor.DefaultDependencyDescriptor;
import org.apache.ivy.core.module.descriptor.DefaultModuleDescriptor;
import org.apache.ivy.core.module.id.ModuleRevisionId;
import org.apache.ivy.core.report.ArtifactDownloadReport;
import org.apache.ivy.core.report.ResolveReport;
import org.apache.ivy.core.resolve.ResolveOptions;
import org.apache.ivy.core.settings.IvySettings;
import org.apache.ivy.plugins.resolver.IBiblioResolver;
import org.apache.ivy.util.DefaultMessageLogger;
import org.apache.ivy.util.Message;

/**
 * Fetches what {@code PLUMB_SPARK} and {@code PLUMB_PACKAGES} name, with the Ivy that Spark ships. {@code bin/plumb}
 * runs it before it starts the JVM of a command, and only if it has no list of those jars yet.
 */
final class Packages {
    private static final Pattern COORDINATES = Pattern.compile("\\w[\\w.-]*:\\w[\\w.-]*:\\w[\\w.-]*");
    private static final Set<String> NOT_CODE = Set.of("source", "javadoc", "pom");

    private Packages() {}

    /** Writes a class path to the file that is the only argument. Downloads are kept beside it. */
    public static void main(String[] arguments) throws IOException {
        Path list = Path.of(arguments[0]).toAbsolutePath();
        try {
            List<String> jars = jars(
                    System.getenv(),
                    List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1)),
                    list.resolveSibling("ivy"));
            Path next = list.resolveSibling(UUID.randomUUID().toString());
            Files.writeString(next, String.join(File.pathSeparator, jars), UTF_8);
            Files.move(next, list, StandardCopyOption.ATOMIC_MOVE);
        } catch (InvalidInputException e) {
            System.err.println("error: " + Secrets.redact(String.valueOf(e.getMessage())));
            System.exit(Console.WRONG_INPUT);
        }
    }

    /**
     * The jars of the chosen Spark, if there is one, and then those of the packages.
     *
     * @param embedded the jars of the Spark that runs otherwise
     */
    static List<String> jars(Map<String, String> environment, List<String> embedded, Path cache) throws IOException {
        String release = environment.getOrDefault("PLUMB_SPARK", "");
        if (!release.matches("|4\\.\\d+\\.\\d[\\w.-]*")) {
            throw new InvalidInputException(
                    "PLUMB_SPARK must be a release of Spark 4, such as 4.2.1, but is '%s'.", release);
        }
        List<String> packages = Stream.of(
                        environment.getOrDefault("PLUMB_PACKAGES", "").split(",", -1))
                .map(String::strip)
                .filter(one -> !one.isEmpty())
                .toList();
        for (String one : packages) {
            if (!COORDINATES.matcher(one).matches()) {
                throw new InvalidInputException(
                        "PLUMB_PACKAGES must be a list of group:artifact:version with commas between, but has '%s'.",
                        one);
            }
        }
        Ivy ivy = ivy(environment.getOrDefault("PLUMB_REPOSITORY", ""), cache);
        List<String> jars = new ArrayList<>();
        if (!release.isEmpty()) {
            fetch(ivy, List.of("org.apache.spark:spark-mllib_2.13:" + release))
                    .forEach(jar -> jars.add(jar.getLocalFile().getPath()));
        }
        List<String> spark = release.isEmpty() ? embedded : List.copyOf(jars);
        for (ArtifactDownloadReport jar : fetch(ivy, packages)) {
            // Spark needs its own release of a library, and a second one would mix with it.
            Pattern same = Pattern.compile("(.*\\.)?" + Pattern.quote(jar.getName()) + "-\\d[^/]*\\.jar");
            if (spark.stream()
                    .noneMatch(own -> same.matcher(new File(own).getName()).matches())) {
                jars.add(jar.getLocalFile().getPath());
            }
        }
        return jars;
    }

    /** With no repository named, Ivy takes Maven Central. */
    private static Ivy ivy(String repository, Path cache) throws IOException {
        // Even its errors are in the report.
        Message.setDefaultLogger(new DefaultMessageLogger(Message.MSG_ERR - 1));
        IBiblioResolver resolver = new IBiblioResolver();
        resolver.setName("repository");
        resolver.setM2compatible(true);
        if (!repository.isEmpty()) {
            resolver.setRoot(
                    repository.matches("\\w\\w+:.*")
                            ? repository
                            : Path.of(repository).toAbsolutePath().toUri().toString());
        }
        IvySettings settings = new IvySettings();
        settings.setDefaultCache(Files.createDirectories(cache).toFile());
        settings.setDefaultLockStrategy(settings.getLockStrategy("artifact-lock-nio"));
        settings.setVariable("ivy.maven.lookup.sources", "false");
        settings.setVariable("ivy.maven.lookup.javadoc", "false");
        settings.addResolver(resolver);
        settings.setDefaultResolver(resolver.getName());
        return Ivy.newInstance(settings);
    }

    private static List<ArtifactDownloadReport> fetch(Ivy ivy, List<String> packages) throws IOException {
        DefaultModuleDescriptor module = DefaultModuleDescriptor.newDefaultInstance(
                ModuleRevisionId.newInstance("io.plumbline", "packages-" + UUID.randomUUID(), "1"));
        for (String one : packages) {
            String[] parts = one.split(":", -1);
            var dependency = new DefaultDependencyDescriptor(
                    module, ModuleRevisionId.newInstance(parts[0], parts[1], parts[2]), false, false, true);
            dependency.addDependencyConfiguration("default", "default");
            module.addDependency(dependency);
        }
        ResolveOptions options = new ResolveOptions().setOutputReport(false);
        options.setLog(LogOptions.LOG_QUIET);
        options.setArtifactFilter(artifact -> !NOT_CODE.contains(artifact.getType()));
        ResolveReport report;
        try {
            report = ivy.resolve(module, options);
        } catch (ParseException e) {
            throw new IOException(e);
        }
        if (report.hasError()) {
            throw new InvalidInputException(
                    "Cannot fetch %s (%s). Check the names and the network, or set PLUMB_REPOSITORY to a Maven repository that has them.",
                    String.join(", ", packages), report.getAllProblemMessages().get(0));
        }
        return List.of(report.getAllArtifactsReports());
    }
}
