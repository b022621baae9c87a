package io.plumbline.internal.numeric;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** What this JVM can do in hardware. Java emulates the rest, hundreds of times as slowly. */
final class Processor {
    /** Whether {@link Math#fma} is one instruction. Many virtual machines hide it. */
    static final boolean HAS_FMA = option("UseFMA").equals("true");

    private Processor() {}

    /** Whether the Vector API is there, and the optimizing compiler, which alone turns it into instructions. */
    static boolean runsVectors() {
        return HAS_FMA
                && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()
                && option("TieredStopAtLevel").equals("4");
    }

    /** Empty on a JVM other than HotSpot. */
    private static String option(String name) {
        try {
            HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return jvm == null ? "" : jvm.getVMOption(name).getValue();
        } catch (IllegalArgumentException | LinkageError e) {
            return "";
        }
    }
}
