package io.plumbline.internal.numeric;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** The items with the largest scores. Of equal ones the earlier stay. */
public final class Largest<T extends Serializable> implements Serializable {
    private static final long serialVersionUID = 1L;

    private record Scored<T extends Serializable>(double score, T item) implements Serializable {}

    private final int capacity;
    private final List<Scored<T>> descending = new ArrayList<>();

    public Largest(int capacity) {
        this.capacity = capacity;
    }

    /** Whether an item with this score would stay, so that others need not be built. */
    public boolean admits(double score) {
        return !Double.isNaN(score) && (descending.size() < capacity || score > descending.get(capacity - 1).score);
    }

    public void add(double score, T item) {
        if (admits(score)) {
            int position = descending.size();
            while (position > 0 && descending.get(position - 1).score < score) {
                position--;
            }
            descending.add(position, new Scored<>(score, item));
            if (descending.size() > capacity) {
                descending.remove(capacity);
            }
        }
    }

    public void merge(Largest<T> other) {
        other.descending.forEach(scored -> add(scored.score, scored.item));
    }

    /** From the largest score down. */
    public List<T> items() {
        return descending.stream().map(Scored::item).toList();
    }
}
