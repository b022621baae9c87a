package io.plumbline.internal.numeric;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Loads a second copy of Spark's Breeze and netlib, which has only the LAPACK that is written in Java.
 *
 * <p>Netlib looks for a native library once, and prints an error from C where there is none. Where there is one, it may
 * start threads inside tasks, and round differently on each executor. The property that stops the search is missing
 * from the netlib of Spark 3.5 and 4.0, and would also take the native library from the application's own MLlib.
 */
final class BreezeLoader extends ClassLoader {
    private static final String BREEZE = BreezeLoader.class.getPackageName() + ".Breeze";

    /** What Breeze does for us. Public, because a class of another loader implements it. */
    public interface Algebra {
        /** By divide and conquer, LAPACK's {@code dgesdd}; empty if that does not converge. */
        Optional<Svd> svd(Matrix a);
    }

    /** Loaded by the first use of this class. */
    static final Algebra ALGEBRA = new BreezeLoader().algebra();

    private BreezeLoader() {
        super("plumbline-breeze", BreezeLoader.class.getClassLoader());
    }

    private Algebra algebra() {
        try {
            Constructor<? extends Algebra> constructor =
                    loadClass(BREEZE).asSubclass(Algebra.class).getDeclaredConstructor();
            constructor.setAccessible(true);
            return constructor.newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Breeze, which comes with Spark's MLlib, could not be loaded", e);
        }
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.equals(BREEZE) && !name.startsWith("breeze.") && !name.startsWith("dev.ludovic.netlib.")) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        return loaded != null ? loaded : copy(name);
    }

    private Class<?> copy(String name) throws ClassNotFoundException {
        try (InputStream in = getParent().getResourceAsStream(name.replace('.', '/') + ".class")) {
            if (in == null) {
                throw new ClassNotFoundException(name);
            }
            byte[] code = in.readAllBytes();
            return defineClass(name, code, 0, code.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    /** Netlib falls back on Java if it cannot have its native code. Given null, it would leave a temporary file. */
    @Override
    public @Nullable InputStream getResourceAsStream(String name) {
        if (name.startsWith("resources/native/")) {
            throw new UnsupportedOperationException("No native code is loaded here");
        }
        return super.getResourceAsStream(name);
    }
}
