package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.plumbline.error.InvalidInputException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OtherFormatsTest {
    @TempDir
    Path folder;

    private static void assertNamed(Path file, String words) {
        assertThatThrownBy(() -> Reads.toFit(file, ""))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(words)
                .message()
                .doesNotContain("encoding", "separator", "skip-lines");
    }

    /** The first bytes of such files, under a name that gives nothing away; and gzipped, as R saves its own. */
    @ParameterizedTest
    @CsvSource({
        "580a0000000300040202, readRDS",
        "524458330a580a00000003, R workspace",
        "3c73746174615f6474613e3c6865616465723e, haven::read_dta",
        "72020100020003000000, haven::read_dta",
        "24464c3240282329, haven::read_sav",
        "000000000000000000000000c2ea8160b31411cf, haven::read_sas",
        "d0cf11e0a1b11ae1, (.xls)",
        "4152524f57310000, read_feather",
        "800595a602000000, read_pickle",
        "53514c69746520666f726d6174203300, sqlite3",
        "894844460d0a1a0a, HDF5",
        "255044462d312e34, PDF",
        "89504e470d0a1a0a, an image",
        "504152311504, data.format = parquet",
        "3c21444f43545950452068746d6c3e, HTML"
    })
    void namesAFormatByItsMark(String start, String words) throws IOException {
        Path file = Files.write(folder.resolve("data.csv"), HexFormat.of().parseHex(start));
        assertNamed(file, words);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            out.write(HexFormat.of().parseHex(start));
        }
        assertNamed(file, words);
    }

    @ParameterizedTest
    @CsvSource({
        "data.csv, zip archive",
        "mimetype content.xml, .ods",
        "[Content_Types].xml xl/workbook.bin, .xlsb",
        "[Content_Types].xml word/document.xml, Word"
    })
    void namesAnArchiveByItsEntries(String entries, String words) throws IOException {
        Path file = folder.resolve("data");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (String entry : entries.split(" ", -1)) {
                zip.putNextEntry(new ZipEntry(entry));
            }
        }
        assertNamed(file, words);
    }

    @Test
    void callsUnknownBytesBinary() throws IOException {
        Random random = new Random(3);
        for (int i = 0; i < 60; i++) {
            ByteBuffer bytes = ByteBuffer.allocate(800);
            while (bytes.hasRemaining()) {
                switch (i % 3) {
                    case 0 -> bytes.putLong(random.nextLong());
                    case 1 -> bytes.putDouble(random.nextInt(100));
                    default -> bytes.putShort((short) random.nextInt(100));
                }
            }
            assertNamed(Files.write(folder.resolve("data.bin"), bytes.array()), "a binary file");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "X\n1\n",
                "A\n2\n3\n",
                "ORC,y\n1,2\n",
                "PAR1,y\n1,2\n",
                "BZh9,y\n1,2\n",
                "x,y\n1,2\n\0\0\0\0\0\0\0\0"
            })
    void takesNoTextForAnotherFormat(String text) throws IOException {
        assertThat(Reads.toFit(Files.write(folder.resolve("data.dta"), text.getBytes(UTF_8)), "")
                        .rows())
                .hasSize((int) text.trim().lines().count() - 1);
    }
}
