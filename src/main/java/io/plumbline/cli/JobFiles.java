package io.plumbline.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.plumbline.error.InvalidInputException;
import io.plumbline.storage.Location;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;

/** Reads a job file from the working directory or any Hadoop file system. */
final class JobFiles {
    private static final int MAX_BYTES = 4 << 20;

    private JobFiles() {}

    static String read(Engine engine, String path) throws IOException {
        File local = new File(path);
        Location remote = local.exists() ? null : engine.locate(path);
        if (local.isDirectory() || (remote != null && (!remote.exists() || remote.isFolder()))) {
            throw new InvalidInputException("There is no such job file. Check the path; data goes after --data.");
        }
        byte[] bytes;
        try (InputStream in = remote == null
                ? new java.io.FileInputStream(local)
                : remote.fs().open(remote.path())) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new InvalidInputException("This is too large to be a job file. Data goes after --data.");
        }
        boolean utf16 = bytes.length > 1 && Byte.toUnsignedInt(bytes[0]) + Byte.toUnsignedInt(bytes[1]) == 0xFE + 0xFF;
        try {
            return (utf16 ? StandardCharsets.UTF_16 : UTF_8)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString()
                    .replaceAll("\r\n?", "\n");
        } catch (CharacterCodingException e) {
            throw new InvalidInputException("The job file is not UTF-8 text. Save it as UTF-8.").because(e);
        }
    }
}
