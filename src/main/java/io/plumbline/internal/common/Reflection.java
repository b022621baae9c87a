package io.plumbline.internal.common;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.jspecify.annotations.Nullable;

/** Calls a library that Plumbline is not compiled against. What its release lacks is a {@link LinkageError}. */
public final class Reflection {
    private static final ClassValue<Map<String, List<Method>>> METHODS = new ClassValue<>() {
        @Override
        protected Map<String, List<Method>> computeValue(Class<?> type) {
            return Stream.concat(
                            Stream.of(type.getMethods()),
                            Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                                    .flatMap(owner -> Stream.of(owner.getDeclaredMethods())))
                    .collect(Collectors.groupingBy(Method::getName));
        }
    };

    private Reflection() {}

    /** The result of a method that never returns null. */
    public static Object call(Object target, String name, @Nullable Object... arguments) {
        return optional(target, name, arguments).orElseThrow(() -> new IllegalStateException(name + " gave null"));
    }

    /** The result of a method; empty for null, and for none. */
    public static Optional<Object> optional(Object target, String name, @Nullable Object... arguments) {
        Method method = METHODS.get(target.getClass()).getOrDefault(name, List.of()).stream()
                .filter(one -> takes(one, arguments))
                .findFirst()
                .orElseThrow(() -> new NoSuchMethodError(target.getClass().getName() + "." + name));
        method.setAccessible(true);
        return unwrapping(() -> Optional.ofNullable(method.invoke(target, arguments)));
    }

    /** Whether an object has a method of some name. */
    public static boolean has(Object target, String name) {
        return METHODS.get(target.getClass()).containsKey(name);
    }

    /** A class of the library that an object is from. */
    public static Class<?> type(Object sibling, String name) {
        return unwrapping(() -> Class.forName(name, true, sibling.getClass().getClassLoader()));
    }

    /** A new object, from the public constructor that takes the arguments. */
    public static Object create(Class<?> type, @Nullable Object... arguments) {
        Constructor<?> constructor = Stream.of(type.getConstructors())
                .filter(one -> takes(one, arguments))
                .findFirst()
                .orElseThrow(() -> new NoSuchMethodError("new " + type.getName()));
        return unwrapping(() -> constructor.newInstance(arguments));
    }

    /** Whether a class is on the class path. It is not loaded. */
    public static boolean exists(String name) {
        ClassLoader loader = Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), Reflection.class.getClassLoader());
        return loader.getResource(name.replace('.', '/') + ".class") != null;
    }

    /** Runs a reflective call, and throws what the callee threw. */
    public static <T> T unwrapping(Callable<T> call) {
        try {
            return call.call();
        } catch (InvocationTargetException e) {
            return ExceptionUtils.rethrow(Objects.requireNonNullElse(e.getCause(), e));
        } catch (Exception e) {
            throw new LinkageError(e.toString(), e);
        }
    }

    private static boolean takes(Executable code, @Nullable Object[] arguments) {
        return ClassUtils.isAssignable(
                Arrays.stream(arguments)
                        .map(argument -> argument == null ? null : argument.getClass())
                        .toArray(Class<?>[]::new),
                code.getParameterTypes(),
                true);
    }
}
