package io.plumbline.internal.output.storage;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;

/** Runs actors one request of a file system at a time, in an order that a seed decides. One may stall, or be killed. */
final class Turns {
    interface Work {
        void run() throws IOException;
    }

    private final class Actor extends Thread {
        final Semaphore go = new Semaphore(0);
        final Work work;
        int changesLeft;
        boolean done;
        Throwable failure;

        Actor(int changesLeft, Work work) {
            this.changesLeft = changesLeft;
            this.work = work;
            setDaemon(true);
        }

        @Override
        public void run() {
            go.acquireUninterruptibly();
            try {
                work.run();
            } catch (IOException | RuntimeException | AssertionError e) {
                failure = changesLeft < 0 && e instanceof IOException ? null : e;
            }
            done = true;
            stopped.release();
        }
    }

    private final Semaphore stopped = new Semaphore(0);
    private final List<Actor> actors = new ArrayList<>();
    private boolean mayChange = true;
    private boolean changed;
    private int requestsLeft;

    /** Adds an actor that is killed when it is about to make one more than so many changes. */
    void add(int changes, Work work) {
        actors.add(new Actor(changes, work));
    }

    /** Runs all actors to their ends, and the observer, which may change nothing, after each change. */
    void run(Random random, Work observer) throws IOException {
        actors.forEach(Thread::start);
        while (!actors.isEmpty()) {
            Actor actor = actors.get(random.nextInt(actors.size()));
            // Mostly a few requests, but sometimes so many that the others seem dead.
            requestsLeft = 1 << random.nextInt(random.nextBoolean() ? 4 : 9);
            do {
                changed = false;
                actor.go.release();
                stopped.acquireUninterruptibly();
                mayChange = false;
                observer.run();
                mayChange = true;
            } while (requestsLeft > 0 && !actor.done);
            if (actor.failure != null) {
                throw new AssertionError("An actor that was not killed failed", actor.failure);
            }
            actors.removeIf(one -> one.done);
        }
    }

    void beforeRead() throws IOException {
        if (Thread.currentThread() instanceof Actor actor) {
            if (actor.changesLeft < 0) {
                throw new IOException("killed");
            }
            if (--requestsLeft <= 0 || changed) {
                stopped.release();
                actor.go.acquireUninterruptibly();
            }
        }
    }

    void beforeChange() throws IOException {
        if (!mayChange) {
            throw new AssertionError("A reader changed something");
        }
        if (Thread.currentThread() instanceof Actor actor) {
            actor.changesLeft = Math.max(-1, actor.changesLeft - 1);
        }
        beforeRead();
        changed = true;
    }
}
