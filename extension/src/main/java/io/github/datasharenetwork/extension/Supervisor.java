package io.github.datasharenetwork.extension;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Keeps a sidecar available, on a thread of its own, and can always say at once how that is going. */
final class Supervisor {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);
    /** A sidecar that ran this long before it stopped is not in a crash loop. */
    private static final Duration STEADY = Duration.ofMinutes(1);
    private static final int QUIET_RESTARTS = 3;

    /** One life of a sidecar. Both methods block. */
    interface Run {
        /** Throws a Problem that says why not. */
        Endpoint open() throws InterruptedException;

        /** Returns the reason. */
        String awaitEnd() throws InterruptedException;

        void close();
    }

    record State(String name, String detail, Endpoint endpoint) {
        static final State STARTING = new State("starting", null, null);

        Answer answer() {
            var json = Json.object().put("state", name);
            return new Answer(200, detail == null ? json : json.put("detail", detail));
        }
    }

    private final Settings settings;
    private final Semaphore retry = new Semaphore(0);
    private volatile State state = State.STARTING;
    private Thread thread;
    private Run current;
    private boolean stopped;
    private String lastLogged;

    Supervisor(Settings settings) {
        this.settings = settings;
    }

    /** Datashare has no start-up callback, so any first request starts the sidecar. */
    synchronized State state() {
        if (thread == null) {
            Runtime.getRuntime().addShutdownHook(new Thread(this::stop, "datashare-network-stop"));
            thread = new Thread(this::supervise, "datashare-network");
            thread.setDaemon(true);
            thread.start();
        }
        return state;
    }

    /** After a failure, tries again without waiting out the pause. */
    synchronized State start() {
        if (state().detail() != null) {
            state = State.STARTING;
            retry.release();
        }
        return state;
    }

    Endpoint endpoint() {
        State now = state();
        if (now.detail() != null) {
            throw Problem.sidecarFailed(now.detail());
        }
        if (now.endpoint() == null) {
            throw new Problem(503, "sidecar_starting", "The sidecar is starting. Try again in a moment.");
        }
        return now.endpoint();
    }

    private void supervise() {
        int failures = 0;
        try {
            for (Run run = next(); run != null; run = next()) {
                long began = System.nanoTime();
                try {
                    state = new State("running", null, run.open());
                    String reason = run.awaitEnd();
                    failures = System.nanoTime() - began > STEADY.toNanos() ? 1 : failures + 1;
                    report(reason, failures > QUIET_RESTARTS);
                } catch (RuntimeException | LinkageError e) {
                    failures++;
                    report(e instanceof Problem ? e.getMessage() : "The extension could not start the sidecar: " + e.getClass().getName(), true);
                } finally {
                    run.close();
                }
                pause(failures);
            }
        } catch (InterruptedException e) {
            report("The extension was interrupted. Restart Datashare.", true);
        }
    }

    private void pause(int failures) throws InterruptedException {
        Thread.sleep(FIRST_PAUSE.toMillis());
        // Looking for a service costs nothing; starting a child may prompt for the keyring each time.
        if (settings.attachDir().isEmpty() && state.detail() != null) {
            long millis = Math.min(LONGEST_PAUSE.toMillis(), FIRST_PAUSE.toMillis() << Math.min(failures, 16));
            retry.tryAcquire(millis, TimeUnit.MILLISECONDS);
        }
        retry.drainPermits();
    }

    private synchronized void report(String reason, boolean failed) {
        state = failed ? new State("failed", reason, null) : State.STARTING;
        if (!stopped && !reason.equals(lastLogged)) {
            LoggerFactory.getLogger(Supervisor.class).warn("Datashare Network: {}", reason);
            lastLogged = reason;
        }
    }

    private synchronized Run next() {
        if (stopped) {
            return null;
        }
        current = settings.attachDir().<Run>map(Attachment::new).orElseGet(() -> new ChildProcess(settings));
        return current;
    }

    private void stop() {
        Run last;
        synchronized (this) {
            stopped = true;
            last = current;
        }
        if (last != null) {
            last.close();
        }
    }
}
