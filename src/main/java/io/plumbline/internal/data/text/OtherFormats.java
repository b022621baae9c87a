package io.plumbline.internal.data.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.plumbline.error.InvalidInputException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Recognises the files that are neither delimited text nor workbooks, and says how to get a table out of each. */
final class OtherFormats {
    /** How many of a file's first bytes are looked at. */
    static final int START = 4096;

    private static final String SAVE = "Open it, and save it as .xlsx or CSV.";
    private static final String EXPORT = "Export the table as CSV or Parquet from the program that made it.";
    private static final String UNPACK = "Unpack it, and name the table inside.";
    private static final String REPACK = "Unpack it, or pack it with gzip or zstd.";

    /**
     * A kind of file.
     *
     * @param mark matches its first bytes, read as Latin-1
     * @param suffixes name it if it is binary and no mark matches
     * @param way has {} for the file's name
     */
    private record Format(String name, Pattern mark, List<String> suffixes, String way) {
        Format(String name, String mark, String suffixes, String way) {
            this(
                    name,
                    Pattern.compile(mark.isEmpty() ? "(?!)" : mark, Pattern.DOTALL),
                    List.of(suffixes.split(" ")),
                    way);
        }
    }

    private static final List<Format> KNOWN = List.of(
            new Format(
                    "an R data file (.rds)",
                    "[XB]\n\0{0,3}[\2\3]\0|A\r?\n[23]\r?\n\\d{6}\r?\n\\d{6}\r?\n",
                    "rds",
                    inR("readRDS(\"{}\")")),
            new Format(
                    "an R workspace (.RData)", "RD[XAB][23]\r?\n[XAB]\r?\n", "rdata rda", inR("get(load(\"{}\")[1])")),
            new Format("a Stata file (.dta)", "<stata_dta>|[f-s][\1\2]\1\0", "dta", haven("dta")),
            new Format("an SPSS file (.sav)", "\\$FL[23]@", "sav zsav", haven("sav")),
            new Format("an SPSS portable file (.por)", ".{0,200}SPSS PORT FILE", "por", haven("por")),
            new Format("a SAS file (.sas7bdat)", "\0{12}\\xC2\\xEA\\x81\\x60", "sas7bdat", haven("sas")),
            new Format("a SAS transport file (.xpt)", "HEADER RECORD\\*{7}LIB", "xpt", haven("xpt")),
            new Format("an R file of the package fst", "", "fst", inR("fst::read_fst(\"{}\")")),
            new Format(
                    "an Arrow or Feather file",
                    "ARROW1\0|FEA1\0?.{0,8}\0",
                    "feather",
                    inPandas("read_feather(\"{}\")")),
            new Format(
                    "an Arrow stream",
                    "\\xFF{4}..\0\0",
                    "arrow arrows",
                    "Convert it in Python: pyarrow.ipc.open_stream(\"{}\").read_pandas().to_parquet(\"data.parquet\")."),
            new Format(
                    "a Python pickle",
                    "\\x80[\2-\5]|c(copy_reg|pandas[.\\w]*)\n\\w+\np0\n",
                    "pkl pickle",
                    "If you trust it, convert it in Python: pandas.read_pickle(\"{}\").to_csv(\"data.csv\", index=False)."),
            new Format(
                    "a NumPy array (.npy)",
                    "\\x93NUMPY",
                    "npy",
                    inPandas("DataFrame(numpy.load(\"{}\")).add_prefix(\"x\")")),
            new Format(
                    "a MATLAB file (.mat)",
                    "MATLAB \\d\\.\\d MAT-file",
                    "mat",
                    "Export the table in MATLAB, with writetable."),
            new Format(
                    "an HDF5 file", "\\x89HDF\r\n", "h5 hdf5 hdf", EXPORT + " If that is pandas, read_hdf reads it."),
            new Format("a NetCDF file", "CDF[\1\2\5]\0", "nc", EXPORT),
            new Format(
                    "an SQLite database",
                    "SQLite format 3\0",
                    "sqlite sqlite3",
                    "Export a table: sqlite3 -header -csv \"{}\" \"select * from TABLE_NAME\" > data.csv"),
            new Format(
                    "a DuckDB database",
                    ".{8}DUCK.\0",
                    "duckdb",
                    "Export a table in DuckDB: COPY table_name TO 'data.parquet'."),
            new Format(
                    "an Access database",
                    "\0\1\0\0Standard (Jet|ACE) DB",
                    "mdb accdb",
                    "Export the table from Access as .xlsx or CSV."),
            new Format("a dBase table (.dbf)", "", "dbf", inR("foreign::read.dbf(\"{}\")")),
            new Format(
                    "a workbook that is protected by a password",
                    "\\xD0\\xCF\\x11\\xE0.*E\0n\0c\0r\0y\0p\0t\0",
                    "",
                    "Open it, remove the password, and save it as .xlsx or CSV."),
            new Format(
                    "an old Excel workbook (.xls), or one that is protected by a password",
                    "\\xD0\\xCF\\x11\\xE0",
                    "xls",
                    "Open it, and save it as .xlsx with no password, or as CSV."),
            new Format("a Parquet file", "PAR1[\0\\x15]", "", format("parquet")),
            new Format("an ORC file", "ORC.{0,24}\0", "orc", format("orc")),
            new Format("an Avro file", "Obj\1.{0,400}avro\\.", "", format("avro")),
            new Format("a Hadoop sequence file", "SEQ[\4-\6]", "", EXPORT),
            new Format(
                    "a PDF document",
                    "%PDF-\\d",
                    "pdf",
                    "Get the table from its source as CSV, or copy it into a spreadsheet and save that as .xlsx."),
            new Format(
                    "an image",
                    "\\x89PNG|\\xFF\\xD8\\xFF|GIF8[79]a|II\\*\0|MM\0\\*|RIFF.{4}WEBP",
                    "bmp heic",
                    "Name a file that holds the table itself, such as CSV or .xlsx."),
            new Format("a tar archive", ".{257}ustar[\0 ]", "tar", UNPACK),
            new Format("a 7-Zip archive", "7z\\xBC\\xAF", "", UNPACK),
            new Format("a RAR archive", "Rar!\\x1A\7", "", UNPACK),
            new Format("compressed twice", "\\x1F\\x8B\b|\\x28\\xB5\\x2F\\xFD", "", "Unpack it once."),
            new Format(
                    "compressed in a way that Plumbline does not read",
                    "\\x1F\\x9D|\\x89LZO|\2!L\\x18|LZ4Block|\\x82SNAPPY|\\xFF\6\0\0sNaPpY|LZIP\1",
                    "lzma br snappy lz4 deflate",
                    REPACK),
            new Format(
                    "a web page (HTML)",
                    "(?i)(\\xEF\\xBB\\xBF)?\\s*<(!doctype html|html|table|head|meta)[\\s>]",
                    "",
                    "If a download gave it in place of the data, fetch that again. If it shows the table, open it in a spreadsheet and save it as .xlsx or CSV."),
            new Format(
                    "an XML document",
                    "(\\xEF\\xBB\\xBF)?\\s*<\\?xml\\s",
                    "",
                    "If it is a spreadsheet, save it as .xlsx or CSV. If not, export the table as CSV."));

    private OtherFormats() {}

    private static String inR(String table) {
        return "Convert it in R: write.csv(" + table + ", \"data.csv\", row.names = FALSE).";
    }

    /** Labelled codes become their labels, so that they are not taken for quantities. */
    private static String haven(String reader) {
        return inR("haven::as_factor(haven::read_" + reader + "(\"{}\"))");
    }

    private static String inPandas(String table) {
        return "Convert it in Python: pandas." + table + ".to_csv(\"data.csv\", index=False).";
    }

    private static String format(String name) {
        return "Set data.format = " + name + ", and keep files of other formats apart from it.";
    }

    /** The refusal of a file that starts with these bytes, once unpacked; or nothing if it may be delimited text. */
    static Optional<InvalidInputException> of(byte[] start, Encoding encoding, String file) {
        String bytes = new String(start, ISO_8859_1);
        Optional<Format> marked = KNOWN.stream()
                .filter(format -> format.mark.matcher(bytes).lookingAt())
                .findFirst();
        if (marked.isEmpty()
                && !isBinary(encoding.isAsciiSafe() ? bytes : new String(start, Charset.forName(encoding.charset())))) {
            return Optional.empty();
        }
        String suffix = file.toLowerCase(Locale.ROOT).replaceFirst("(?s).*\\.", "");
        return Optional.of(marked.or(() -> KNOWN.stream()
                        .filter(format -> format.suffixes.contains(suffix))
                        .findFirst())
                .map(format -> refusal(file, format.name, format.way))
                .orElseGet(() -> refusal(file, "a binary file of a kind that Plumbline does not know", EXPORT)));
    }

    /** Text has few control characters, but for separators such as Hive's, and zeros that pad it. */
    private static boolean isBinary(String start) {
        String text = start.replaceFirst("(?<!\0)\0++$", "");
        long zeros = text.chars().filter(c -> c == 0).count();
        long controls = text.chars()
                .filter(c -> (c >= 4 && c <= 8) || (c >= 0x0E && c <= 0x19))
                .count();
        long high = text.chars().filter(c -> c >= 0x80).count();
        return (text.isEmpty() && !start.isEmpty())
                || (controls >= 2 && 50 * controls > text.length())
                || (10 * zeros > text.length() && 20 * (controls + high) > text.length() - zeros);
    }

    /** The refusal of a zip archive with these entries, in lower case; or nothing if it is an Excel workbook. */
    static Optional<InvalidInputException> ofArchive(Set<String> entries, String file) {
        if (entries.contains("xl/workbook.bin")) {
            return Optional.of(refusal(file, "a binary Excel workbook (.xlsb)", SAVE));
        } else if (entries.contains("content.xml") && entries.contains("mimetype")) {
            return Optional.of(refusal(file, "an OpenDocument file, such as .ods", SAVE));
        } else if (entries.contains("index/document.iwa")) {
            return Optional.of(refusal(file, "an Apple Numbers document", "Export it as .xlsx or CSV."));
        } else if (entries.contains("word/document.xml") || entries.contains("ppt/presentation.xml")) {
            return Optional.of(refusal(
                    file, "a Word or PowerPoint document", "Copy the table into a spreadsheet, and save it as .xlsx."));
        } else if (entries.contains("[content_types].xml") || entries.contains("xl/workbook.xml")) {
            return Optional.empty();
        } else if (!entries.isEmpty() && entries.stream().allMatch(entry -> entry.endsWith(".npy"))) {
            return Optional.of(refusal(file, "a set of NumPy arrays (.npz)", EXPORT));
        }
        return Optional.of(refusal(file, "a zip archive", UNPACK));
    }

    private static InvalidInputException refusal(String file, String format, String way) {
        return new InvalidInputException(
                "%s is %s, and not a text table or an .xlsx workbook. %s",
                file, format, way.replace("{}", file.replaceFirst("^file:", "")));
    }
}
