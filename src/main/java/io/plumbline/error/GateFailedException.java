package io.plumbline.error;

/** The model was fitted, but missed a bound under {@code gates}, and so was not published. */
public final class GateFailedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Internal. */
    public GateFailedException(String message) {
        super(message);
    }
}
