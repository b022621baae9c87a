package io.plumbline.storage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names one run's files, so that a later run can tell whether their owner is gone.
 *
 * @param host a hash of the machine's name
 */
record RunId(String host, long pid, long startedMillis, String nonce) {
    private static final Pattern FORM = Pattern.compile("([0-9a-f]+)-(\\d{1,18})-(\\d{1,18})-([0-9a-f]+)");
    private static final Duration ABANDONED = Duration.ofDays(2);
    private static final Set<RunId> OPEN = ConcurrentHashMap.newKeySet();
    private static final String HOST = hostHash();

    static RunId open() {
        RunId id = new RunId(
                HOST,
                ProcessHandle.current().pid(),
                System.currentTimeMillis(),
                Long.toHexString(UUID.randomUUID().getLeastSignificantBits()));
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

    /** Asks no name server, which can take seconds to answer. */
    private static String hostHash() {
        String name;
        try {
            name = Files.readString(Path.of("/proc/sys/kernel/hostname"));
        } catch (IOException e) {
            name = System.getProperty("user.home") + System.getenv("HOSTNAME") + System.getenv("COMPUTERNAME");
        }
        return Integer.toHexString(name.hashCode());
    }

    void close() {
        OPEN.remove(this);
    }

    /** Known for a process on this machine. One on another is given up after two days. */
    boolean isGone() {
        if (!host.equals(HOST)) {
            return System.currentTimeMillis() - startedMillis > ABANDONED.toMillis();
        }
        return pid == ProcessHandle.current().pid()
                ? !OPEN.contains(this)
                : ProcessHandle.of(pid).isEmpty();
    }

    @Override
    public String toString() {
        return host + "-" + pid + "-" + startedMillis + "-" + nonce;
    }
}
