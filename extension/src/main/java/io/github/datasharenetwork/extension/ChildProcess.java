package io.github.datasharenetwork.extension;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** A sidecar that we start. It exits when its standard input closes, so it ends with the JVM even after kill -9. */
final class ChildProcess implements Supervisor.Run {
    private static final int STOP_SECONDS = 10;
    private static final int LAST_WORDS_MILLIS = 1000;

    private final Settings settings;
    private final CompletableFuture<byte[]> readyLine = new CompletableFuture<>();
    private volatile String lastError = "";
    private volatile Process process;
    private Thread errorReader;
    private Endpoint endpoint;

    ChildProcess(Settings settings) {
        this.settings = settings;
    }

    @Override
    public Endpoint open() throws InterruptedException {
        try {
            process = command().start();
        } catch (IOException e) {
            throw Problem.sidecarFailed("The sidecar could not be run. Check that its folder allows programs. " + e.getMessage());
        }
        // Only the last line of its log is kept, for when it stops. The rest stays out of Datashare's log.
        errorReader = readLines(process.getErrorStream(), line -> lastError = new String(line, UTF_8), () -> {});
        readLines(process.getInputStream(), readyLine::complete, () -> readyLine.complete(null));
        byte[] line;
        try {
            line = readyLine.get(settings.startTimeout().toSeconds(), TimeUnit.SECONDS);
        } catch (TimeoutException | ExecutionException e) {
            throw Problem.sidecarFailed("The sidecar was not ready after " + settings.startTimeout().toSeconds()
                    + " seconds. It may be waiting for the keyring: unlock it and try again." + lastWords());
        }
        if (line == null) {
            close();
            throw Problem.sidecarFailed(awaitEnd());
        }
        endpoint = Endpoint.parse(line).orElseThrow(
                () -> Problem.sidecarFailed("The sidecar did not announce an address on this computer. Install it again."));
        return endpoint;
    }

    @Override
    public String awaitEnd() throws InterruptedException {
        int status = process.waitFor();
        errorReader.join(LAST_WORDS_MILLIS);
        return "The sidecar stopped with status " + status + "." + lastWords();
    }

    @Override
    public void close() {
        Process running = process;
        if (running == null) {
            return;
        }
        try {
            running.getOutputStream().close();
            if (running.waitFor(STOP_SECONDS, TimeUnit.SECONDS)) {
                return;
            }
        } catch (IOException e) {
            // The pipe is broken; it is killed below.
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        running.descendants().forEach(ProcessHandle::destroyForcibly);
        running.destroyForcibly();
    }

    private ProcessBuilder command() {
        List<String> words = new ArrayList<>(List.of(Binary.find(settings).toString(), "sidecar", "--json", "--exit-with-stdin", "--hold-tor"));
        settings.dataDir().ifPresent(folder -> words.add("--data-dir=" + folder));
        settings.keyFile().ifPresent(file -> words.add("--key-file=" + file));
        settings.sourcePasswordFile().ifPresent(file -> words.add("--source-password-file=" + file));
        if (settings.noTor()) {
            words.add("--no-tor");
        }
        ProcessBuilder command = new ProcessBuilder(words);
        Map<String, String> environment = command.environment();
        // These hold Datashare's database and sign-in secrets.
        environment.keySet().removeIf(name -> name.startsWith("DS_DOCKER_"));
        // Not an argument: it may hold a password, and any user can read a command line.
        environment.put("DATASHARE_NETWORK_SOURCE", settings.source().orElseGet(() -> IndexAddress.forSidecar(settings.indexAddress())));
        return command;
    }

    private String lastWords() {
        String line = IndexAddress.withoutCredentials(lastError).replaceAll("\\p{Cntrl}", " ").strip();
        if (endpoint != null) {
            line = line.replace(endpoint.token(), "***");
        }
        return line.isEmpty() ? "" : " It said: " + line + settingFor(line);
    }

    /** The sidecar's advice speaks of its own flags, which she does not set. */
    private static String settingFor(String advice) {
        if (advice.contains("key file")) {
            return ". In Datashare, a key file is named by the setting networkKeyFile, in datashare.conf.";
        }
        if (advice.contains("--source-password-file")) {
            return ". In Datashare, those are the settings networkSourcePasswordFile and networkSourceAddress.";
        }
        return "";
    }

    /** Drains a pipe, since a full one would block the sidecar. Long lines are cut, and empty ones skipped. */
    private static Thread readLines(InputStream pipe, Consumer<byte[]> each, Runnable atEnd) {
        Thread reader = new Thread(() -> {
            ByteArrayOutputStream line = new ByteArrayOutputStream();
            try (pipe) {
                int next;
                do {
                    next = pipe.read();
                    if (next != '\n' && next != -1) {
                        if (line.size() < Endpoint.MAX_BYTES) {
                            line.write(next);
                        }
                    } else if (line.size() > 0) {
                        each.accept(line.toByteArray());
                        line.reset();
                    }
                } while (next != -1);
            } catch (IOException closed) {
                // The process has ended, which awaitEnd reports.
            }
            atEnd.run();
        }, "datashare-network-pipe");
        reader.setDaemon(true);
        reader.start();
        return reader;
    }
}
