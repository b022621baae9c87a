package io.plumbline.rows;

import io.plumbline.error.InvalidInputException;
import java.io.Serializable;

/** How many rows were read, and how many of them did not train, by reason. */
public final class RowCounts implements Serializable {
    private static final long serialVersionUID = 1L;

    long read;
    long dropped;
    long zeroWeight;
    long heldOut;

    public long read() {
        return read;
    }

    /** Rows with a missing value. */
    public long dropped() {
        return dropped;
    }

    public long zeroWeight() {
        return zeroWeight;
    }

    public long heldOut() {
        return heldOut;
    }

    public long training() {
        return read - dropped - zeroWeight - heldOut;
    }

    /** Records how many of all rows so far proved usable for training; the rest had a missing value. */
    public void usable(long rows) {
        dropped += training() - rows;
    }

    public void merge(RowCounts other) {
        read += other.read;
        dropped += other.dropped;
        zeroWeight += other.zeroWeight;
        heldOut += other.heldOut;
    }

    /** Refuses a fit with nothing to train on. */
    public void requireTraining() {
        if (read == 0) {
            throw new InvalidInputException(
                    "There are no rows to fit: the input is empty. Check the path and any filter in data.query.");
        }
        if (training() == 0) {
            throw new InvalidInputException(
                    "There are no rows to fit: of %,d read, %,d have a missing value, %,d have zero weight and %,d are held out. Look for a column that is empty, or a function that is undefined on it.",
                    read, dropped, zeroWeight, heldOut);
        }
    }
}
