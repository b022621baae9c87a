package io.plumbline.internal.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.UUID;

/** Internal. Stands for a long text: short, and with no secret in it. States store these, so they must never change. */
public final class Digest {
    private Digest() {}

    public static String of(String text) {
        return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
    }
}
