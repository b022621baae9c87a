package io.plumbline.internal.engine;

import org.jspecify.annotations.Nullable;

/**
 * A frame's column of text. Where the reader knows a dictionary, each row also has its id in it, so that whoever maps
 * text to something else can do so once for each entry.
 */
public final class Texts {
    private final @Nullable String[] values = new String[Frame.CAPACITY];
    private int[] ids = {};
    private @Nullable Object dictionary;
    private int size;

    public @Nullable String[] values() {
        return values;
    }

    /** The same object for as long as the ids mean the same; null if there are none. */
    public @Nullable Object dictionary() {
        return dictionary;
    }

    /** An id that is negative, or not below this, says nothing. */
    public int size() {
        return size;
    }

    public int[] ids() {
        return ids;
    }

    /** Names the dictionary of the rows that are being filled, and returns the array for their ids. */
    public int[] codeBy(Object identity, int entries) {
        dictionary = identity;
        size = entries;
        ids = ids.length == 0 ? new int[Frame.CAPACITY] : ids;
        return ids;
    }

    /** Says that the rows that are being filled have no ids. */
    public void dropIds() {
        dictionary = null;
        size = 0;
    }
}
