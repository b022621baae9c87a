package io.plumbline.internal.data.text;

import io.plumbline.error.InvalidInputException;
import io.plumbline.internal.common.Names;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * An Excel workbook, and the sheet of it that a job reads. Written here because fastexcel's reader fails on ISO dates
 * and misses the 1904 calendar, and Apache POI is many times the size of this whole program.
 */
final class Workbook {
    static final long MAX_BYTES = 100 << 20;
    private static final long MAX_UNPACKED = 1L << 30;

    /** A link from one part of the archive to another. */
    private record Link(String type, String part) {}

    private record Tab(String name, boolean visible, Link link) {
        boolean hasCells() {
            return link.type.equals("worksheet");
        }
    }

    private final String file;
    /** In memory, so there is nothing to close. */
    private final ZipFile zip;

    private final Map<String, ZipArchiveEntry> parts = new HashMap<>();
    private final List<Tab> tabs = new ArrayList<>();
    private final List<String> strings = new ArrayList<>();
    private final List<CellStyle> styles = new ArrayList<>();
    private final Tab chosen;
    private boolean from1904;

    @SuppressWarnings("deprecation") // ZipFile's builder is not in Spark 3.5's Commons Compress.
    Workbook(InputStream in, String file, @Nullable String sheet) throws IOException {
        this.file = file;
        byte[] bytes;
        try (in) {
            bytes = in.readNBytes((int) MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw tooLarge();
        }
        try {
            zip = new ZipFile(new SeekableInMemoryByteChannel(bytes));
            Collections.list(zip.getEntries()).forEach(entry -> parts.put(key(entry.getName()), entry));
            Optional<InvalidInputException> other = OtherFormats.ofArchive(parts.keySet(), file);
            if (other.isPresent()) {
                throw other.get();
            } else if (parts.values().stream()
                            .mapToLong(ZipArchiveEntry::getSize)
                            .sum()
                    > MAX_UNPACKED) {
                throw tooLarge();
            }
            readParts();
        } catch (InvalidInputException e) {
            throw e;
        } catch (IOException | XMLStreamException | IllegalArgumentException e) {
            throw damaged(file, e);
        }
        chosen = choose(sheet);
    }

    private InvalidInputException tooLarge() {
        return new InvalidInputException(
                "%s is over the limit for a workbook, 100 MB or 1 GB unpacked. Save it as CSV; or, if it is a zip archive, unpack it.",
                file);
    }

    static InvalidInputException damaged(String file, Exception cause) {
        return new InvalidInputException(
                        "%s is a workbook or a zip archive that is damaged or cut short. Fetch it again, or save it again as .xlsx or CSV.",
                        file)
                .because(cause);
    }

    private static String key(String part) {
        return part.replace('\\', '/').replaceFirst("^/", "").toLowerCase(Locale.ROOT);
    }

    private Xml open(String part) throws IOException, XMLStreamException {
        ZipArchiveEntry entry = parts.get(key(part));
        if (entry == null) {
            throw new IOException("There is no part " + part);
        }
        return new Xml(zip.getInputStream(entry));
    }

    /** The links from a part, by their ids. The archive itself is the part "/". */
    private Map<String, Link> links(String part) throws IOException, XMLStreamException {
        Map<String, Link> links = new HashMap<>();
        try (Xml xml = open(part.replaceFirst("[^/]*$", "_rels/$0.rels"))) {
            while (xml.nextIn("Relationships")) {
                if (xml.is("Relationship") && !xml.attribute("TargetMode").equals("External")) {
                    String target = xml.attribute("Target").replace('\\', '/').replace(" ", "%20");
                    links.put(
                            xml.attribute("Id"),
                            new Link(
                                    xml.attribute("Type").replaceFirst(".*/", ""),
                                    URI.create(part).resolve(target).getPath()));
                }
            }
        }
        return links;
    }

    private void readParts() throws IOException, XMLStreamException {
        String book = (parts.containsKey("_rels/.rels") ? links("/") : Map.<String, Link>of())
                .values().stream()
                        .filter(link -> link.type.equals("officeDocument"))
                        .map(Link::part)
                        .findFirst()
                        .orElse("/xl/workbook.xml");
        Map<String, Link> links = links(book);
        try (Xml xml = open(book)) {
            while (xml.nextIn("workbook")) {
                if (xml.is("workbookPr")) {
                    from1904 |= xml.attribute("date1904").matches("1|true");
                } else if (xml.is("sheet")) {
                    tabs.add(new Tab(
                            xml.attribute("name"),
                            !xml.attribute("state").matches("hidden|veryHidden"),
                            links.getOrDefault(xml.attribute("id"), new Link("", ""))));
                }
            }
        }
        for (Link link : links.values()) {
            // Some writers link to a table of strings that they never write.
            if (link.type.equals("sharedStrings") && parts.containsKey(key(link.part))) {
                readStrings(link.part);
            } else if (link.type.equals("styles")) {
                readStyles(link.part);
            }
        }
    }

    private void readStrings(String part) throws IOException, XMLStreamException {
        try (Xml xml = open(part)) {
            while (xml.nextIn("sst")) {
                if (xml.is("si")) {
                    strings.add(xml.richText());
                }
            }
        }
    }

    private void readStyles(String part) throws IOException, XMLStreamException {
        Map<Integer, CellStyle> custom = new HashMap<>();
        try (Xml xml = open(part)) {
            // What follows cellXfs is conditional formatting, whose number formats are not the cells'.
            while (xml.nextIn("styleSheet")) {
                if (xml.is("numFmt")) {
                    custom.put(Integer.valueOf(xml.attribute("numFmtId")), CellStyle.of(xml.attribute("formatCode")));
                } else if (xml.is("cellXfs")) {
                    while (xml.nextIn("cellXfs")) {
                        if (xml.is("xf")) {
                            int id = Integer.parseInt("0" + xml.attribute("numFmtId"));
                            styles.add(custom.getOrDefault(id, CellStyle.builtIn(id)));
                        }
                    }
                    return;
                }
            }
        }
    }

    private Tab choose(@Nullable String name) {
        List<Tab> sheets = tabs.stream().filter(Tab::hasCells).toList();
        if (sheets.isEmpty()) {
            throw new InvalidInputException("%s has no sheet with cells in it.", file);
        } else if (name == null) {
            return sheets.stream().filter(Tab::visible).findFirst().orElse(sheets.get(0));
        }
        return sheets.stream()
                .filter(tab -> Names.fold(tab.name).equals(Names.fold(name)))
                .findFirst()
                .or(() -> IntStream.range(0, tabs.size())
                        .filter(i -> Integer.toString(i + 1).equals(name))
                        .mapToObj(tabs::get)
                        .filter(Tab::hasCells)
                        .findFirst())
                .orElseThrow(() -> new InvalidInputException(
                        "%s has no sheet '%s'. Set data.sheet to one of: %s.",
                        file, name, Names.list(sheets.stream().map(Tab::name).toList())));
    }

    /** The chosen sheet, from its top. */
    Sheet rows() {
        try {
            return new Sheet(open(chosen.link.part), file, strings, styles, from1904);
        } catch (IOException | XMLStreamException e) {
            throw damaged(file, e);
        }
    }

    String describe() {
        return "workbook, sheet '" + chosen.name + "'" + (tabs.size() > 1 ? " of " + tabs.size() : "")
                + (from1904 ? ", dates from 1904" : "");
    }

    /** Sentences to add to a message that the sheet lacks something, each after a space; empty if it is the only one. */
    String otherSheets() {
        List<String> others = tabs.stream()
                .filter(tab -> tab.hasCells() && !tab.equals(chosen))
                .map(Tab::name)
                .toList();
        return others.isEmpty()
                ? ""
                : " The sheet '" + chosen.name + "' was read. For another, set data.sheet to one of: "
                        + Names.list(others) + ".";
    }
}
