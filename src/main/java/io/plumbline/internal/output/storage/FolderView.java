package io.plumbline.internal.output.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.internal.common.Location;
import io.plumbline.internal.output.storage.RunFile.Role;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;

/**
 * A published folder as a reader sees it. While a run replaces the folder, or after one was killed at it, its files
 * are partly in a hidden folder beside it. Reading changes nothing, and waits for no run.
 */
public final class FolderView {
    /** A folder that is being replaced can look damaged. Only one that also stays as it is, is. */
    private static final int FAILURES = 3;

    /** Must fail on files that do not belong together, as it does if it checks them against a {@link Manifest}. */
    public interface Reader<T> {
        T read(FolderView view) throws IOException;
    }

    /** Where a file may be, in the order in which files move. */
    private final List<Location> folders;

    private FolderView(Location... folders) {
        this.folders = List.of(folders);
    }

    /** Reads the folder, or else what stands in for it. If nothing does, throws what the folder itself gave. */
    public static <T> T read(Location folder, Reader<T> reader) throws IOException {
        String last = "";
        for (int failures = 1; ; failures++) {
            try {
                return reader.read(new FolderView(folder));
            } catch (IOException failure) {
                List<FolderView> standIns = standIns(folder);
                for (FolderView view : standIns) {
                    try {
                        return reader.read(view);
                    } catch (IOException e) {
                        failure.addSuppressed(e);
                    }
                }
                String now = owner(folder)
                        + standIns.stream().map(view -> view.folders).toList();
                failures = now.equals(last) ? failures : 1;
                last = now;
                if (failures == FAILURES) {
                    throw failure;
                }
            }
        }
    }

    /** Empty unless a run is replacing the folder, or was killed at it. */
    static List<FolderView> standIns(Location folder) throws IOException {
        Location target = folder.real();
        List<FolderView> views = new ArrayList<>();
        List<RunFile> files = RunFile.beside(target, Role.COMMITTED, Role.COMMITTING, Role.PREVIOUS);
        for (int i = 0; i < files.size(); i++) {
            RunFile file = files.get(i);
            // Only the newest commit counts. It never removes the target, so if that is gone, someone meant it.
            if (file.role() != Role.COMMITTED || (i == 0 && target.exists())) {
                views.add(new FolderView(
                        (file.role() == Role.PREVIOUS ? file : file.as(Role.STAGING)).location(), target));
            }
        }
        return views;
    }

    private static String owner(Location folder) {
        try {
            return new String(folder.child(Publication.OWNER).read(), UTF_8);
        } catch (IOException e) {
            return "";
        }
    }

    /** Throws {@link FileNotFoundException} if there is no such file. */
    public Location file(String name) throws IOException {
        for (Location folder : folders) {
            if (folder.child(name).exists()) {
                return folder.child(name);
            }
        }
        throw new FileNotFoundException(folders.get(0).child(name).toString());
    }

    /** A file that must be there, with the given content. */
    public CheckedFile open(String name, String checksum) throws IOException {
        try {
            return CheckedFile.read(file(name), name, checksum);
        } catch (FileNotFoundException | NoSuchFileException e) {
            throw new Manifest.Damaged(name + " is missing");
        }
    }

    /** The files of a subfolder by name, each at the last of the places where it is. */
    public Map<String, FileStatus> files(String subfolder) throws IOException {
        Map<String, FileStatus> files = new TreeMap<>();
        for (Location folder : folders) {
            files.putAll(folder.child(subfolder).files());
        }
        return files;
    }
}
