package io.plumbline.internal.engine;

/** The sum of what was added under a key. */
public record Total(String key, double[] sum) {}
