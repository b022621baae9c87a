package io.plumbline.internal.output.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names one run's files, so that a later run can tell whether their owner has ended.
 *
 * @param host a hash of what must be equal for a process id to mean the same process
 */
record RunId(String host, long pid, long startedMillis, String nonce) {
    private static final Pattern FORM = Pattern.compile("([0-9a-f]+)-(\\d{1,18})-(\\d{1,18})-([0-9a-f]+)");
    private static final Set<RunId> OPEN = ConcurrentHashMap.newKeySet();

    /** Starts each nonce. One JVM may load this class twice, and neither copy knows the other's runs. */
    private static final String LOADER = hash(UUID.randomUUID().toString());

    private static final String HOST = hostHash();

    static RunId open() {
        RunId id = new RunId(
                HOST,
                ProcessHandle.current().pid(),
                System.currentTimeMillis(),
                LOADER + hash(UUID.randomUUID().toString()));
        OPEN.add(id);
        return id;
    }

    static Optional<RunId> parse(String text) {
        Matcher parts = FORM.matcher(text);
        return parts.matches()
                ? Optional.of(new RunId(
                        parts.group(1), Long.parseLong(parts.group(2)), Long.parseLong(parts.group(3)), parts.group(4)))
                : Optional.empty();
    }

    /** Not the machine's name: containers share names, but not process ids. A user may not see another's processes. */
    private static String hostHash() {
        try {
            return hash(Files.readString(Path.of("/proc/sys/kernel/random/boot_id"))
                    + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
                    + System.getProperty("user.name"));
        } catch (IOException e) {
            return LOADER;
        }
    }

    private static String hash(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8))
                .toString()
                .replace("-", "")
                .substring(0, 12);
    }

    void close() {
        OPEN.remove(this);
    }

    /** True only if it is certain, which it never is of a run on another machine. */
    boolean hasEnded() {
        return nonce.startsWith(LOADER)
                ? !OPEN.contains(this)
                : host.equals(HOST) && ProcessHandle.of(pid).isEmpty();
    }

    @Override
    public String toString() {
        return host + "-" + pid + "-" + startedMillis + "-" + nonce;
    }
}
