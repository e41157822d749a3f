package io.github.datasharenetwork.extension;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Follows a sidecar that runs as a user service, through the sidecar.json that it writes at each start. */
final class Attachment implements Supervisor.Run {
    private static final int CHECK_MILLIS = 1000;

    private final Path file;
    private Endpoint endpoint;

    Attachment(Path dataDir) {
        file = dataDir.resolve("sidecar.json");
    }

    @Override
    public Endpoint open() {
        endpoint = find().orElseThrow(() -> Problem.sidecarFailed(
                "No sidecar is running in " + file.getParent() + ". Start its service as Datashare's user, or correct the setting networkAttachDir."));
        return endpoint;
    }

    @Override
    public String awaitEnd() throws InterruptedException {
        while (find().filter(endpoint::equals).isPresent()) {
            Thread.sleep(CHECK_MILLIS);
        }
        return "The sidecar's service has stopped or restarted.";
    }

    @Override
    public void close() {
        // The service outlives Datashare.
    }

    private Optional<Endpoint> find() {
        try (InputStream content = Files.newInputStream(file)) {
            return Endpoint.parse(content.readNBytes(Endpoint.MAX_BYTES)).filter(Attachment::isListening);
        } catch (IOException absent) {
            return Optional.empty();
        }
    }

    private static boolean isListening(Endpoint endpoint) {
        URI url = URI.create(endpoint.url());
        try (Socket socket = new Socket(Proxy.NO_PROXY)) {
            socket.connect(new InetSocketAddress(url.getHost(), url.getPort()), CHECK_MILLIS);
            return true;
        } catch (IOException refused) {
            return false;
        }
    }
}
