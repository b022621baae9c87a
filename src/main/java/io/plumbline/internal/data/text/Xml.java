package io.plumbline.internal.data.text;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** A cursor in one part of a workbook. It ignores namespaces, in which strict workbooks differ from the usual ones. */
final class Xml implements Closeable {
    private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

    private final InputStream in;
    private final XMLStreamReader reader;

    Xml(InputStream in) throws XMLStreamException {
        this.in = in;
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // With no DTD these could only count each &amp;, of which a large sheet has many.
        factory.setProperty("http://www.oracle.com/xml/jaxp/properties/totalEntitySizeLimit", "0");
        factory.setProperty("http://www.oracle.com/xml/jaxp/properties/maxGeneralEntitySizeLimit", "0");
        reader = factory.createXMLStreamReader(in);
    }

    /** Moves to the next element that starts before one of this name ends, and says whether there is one. */
    boolean nextIn(String parent) throws XMLStreamException {
        while (reader.hasNext()) {
            reader.next();
            if (reader.isStartElement()) {
                return true;
            } else if (reader.isEndElement() && is(parent)) {
                return false;
            }
        }
        return false;
    }

    boolean is(String name) {
        return reader.getLocalName().equals(name);
    }

    /** An attribute of the current element; empty if it has none. */
    String attribute(String name) {
        for (int i = 0; i < reader.getAttributeCount(); i++) {
            if (reader.getAttributeLocalName(i).equals(name)) {
                return reader.getAttributeValue(i);
            }
        }
        return "";
    }

    String text() throws XMLStreamException {
        return reader.getElementText();
    }

    /** The runs of the current string element, without the guides to pronunciation that Japanese text carries. */
    String richText() throws XMLStreamException {
        String element = reader.getLocalName();
        StringBuilder text = new StringBuilder();
        while (nextIn(element)) {
            if (is("t")) {
                text.append(text());
            } else if (is("rPh")) {
                while (nextIn("rPh")) {
                    // Skipped.
                }
            }
        }
        return tidy(text.toString());
    }

    /** A cell's text with its escapes undone, trimmed, and with composed accents. */
    static String tidy(String text) {
        String plain = !text.contains("_x")
                ? text
                : ESCAPE.matcher(text)
                        .replaceAll(code ->
                                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
        return Normalizer.normalize(plain.replace("\r\n", "\n").strip(), Normalizer.Form.NFC);
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
