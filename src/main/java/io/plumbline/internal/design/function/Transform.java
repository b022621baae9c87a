package io.plumbline.internal.design.function;

import java.util.List;

/** A function that learns a few numbers from the training data, once, and replays them ever after. */
interface Transform {
    List<String> suffixes();

    Progress progress();

    /** The state is stored in model folders, so its layout must not change. */
    Expander replay(double[] state);
}
