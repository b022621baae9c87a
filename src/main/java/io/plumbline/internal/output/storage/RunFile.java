package io.plumbline.internal.output.storage;

import io.plumbline.internal.common.Location;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;

/**
 * A hidden file or folder that a run keeps beside the folder that it publishes: {@code .NAME.ROLE-RUN}.
 *
 * @param sequence orders the commits to a folder, as the clocks of two machines cannot; or counts a run's attempts at
 *     a swap; or is 0
 */
record RunFile(Location target, Role role, RunId run, long sequence) {
    enum Role {
        /** The new folder. */
        STAGING,
        /** The old folder, moved aside. */
        PREVIOUS,
        /** A folder that is being deleted. */
        TRASH,
        /** Says that the run may still change the target's files. */
        WRITING,
        /** Says that the run's staging folder is complete, and stays so for as long as this file exists. */
        COMMITTED,
        /** Left by a run of release 0.1.0 that was killed while it moved its staging folder to the target. */
        COMMITTING
    }

    static final Duration ABANDONED = Duration.ofDays(2);

    private static final Comparator<RunFile> NEWEST_FIRST = Comparator.comparingLong(RunFile::sequence)
            .thenComparingLong(file -> file.run.startedMillis())
            .thenComparing(file -> file.run.toString())
            .reversed();

    RunFile(Location target, Role role, RunId run) {
        this(target, role, run, 0);
    }

    /** Those of all runs that have one of some roles, the newest first. */
    static List<RunFile> beside(Location target, Role... roles) throws IOException {
        Pattern form = Pattern.compile(
                Pattern.quote("." + target.path().getName() + ".") + "([a-z]+)-([^.]+)(?:\\.(\\d{1,18}))?");
        return target.parent().allNames().stream()
                .map(form::matcher)
                .filter(Matcher::matches)
                .flatMap(name -> Stream.of(roles)
                        .filter(role -> spell(role).equals(name.group(1)))
                        .flatMap(role -> RunId.parse(name.group(2)).stream()
                                .map(run -> new RunFile(
                                        target, role, run, Long.parseLong(Objects.toString(name.group(3), "0"))))))
                .sorted(NEWEST_FIRST)
                .toList();
    }

    /** The runs that will change nothing more: those known to have ended, and those silent for two days. */
    static Set<RunId> deadRuns(Location target) throws IOException {
        long limit = System.currentTimeMillis() - ABANDONED.toMillis();
        Set<RunId> dead = new HashSet<>();
        Set<RunId> alive = new HashSet<>();
        for (RunFile file : beside(target, Role.values())) {
            boolean over = file.run.hasEnded() || (file.run.startedMillis() < limit && file.lastChange() < limit);
            (over ? dead : alive).add(file.run);
        }
        dead.removeAll(alive);
        return dead;
    }

    /** The same run's file of another role. */
    RunFile as(Role other) {
        return new RunFile(target, other, run);
    }

    Location location() {
        return target.sibling(
                "." + target.path().getName() + "." + spell(role) + "-" + run + (sequence > 0 ? "." + sequence : ""));
    }

    private long lastChange() throws IOException {
        return location().files().values().stream()
                .mapToLong(FileStatus::getModificationTime)
                .max()
                .orElse(0);
    }

    private static String spell(Role role) {
        return role.name().toLowerCase(Locale.ROOT);
    }
}
