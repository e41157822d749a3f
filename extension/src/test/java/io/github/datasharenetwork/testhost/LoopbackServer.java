package io.github.datasharenetwork.testhost;

import java.io.IOException;
import java.net.InetSocketAddress;
import javax.net.ssl.SSLContext;
import net.codestory.http.WebServer;
import net.codestory.http.internal.Handler;
import net.codestory.http.internal.HttpServerWrapper;
import net.codestory.http.internal.SimpleServerWrapper;
import net.codestory.http.misc.Env;
import net.codestory.http.websockets.WebSocketHandler;
import org.simpleframework.http.core.ContainerSocketProcessor;
import org.simpleframework.transport.connect.SocketConnection;

/** fluent-http with Datashare's thread counts. Left alone, it would listen on every interface. */
final class LoopbackServer extends WebServer {
    private static final int WORKER_THREADS = 10;
    private static final int SELECT_THREADS = 2;

    @Override
    protected Env createEnv() {
        return Env.prod().withDiskCache(false);
    }

    @Override
    protected HttpServerWrapper createHttpServer(Handler handler, WebSocketHandler sockets) {
        return new SimpleServerWrapper(handler, sockets, WORKER_THREADS, SELECT_THREADS, 1) {
            @Override
            public int start(int port, SSLContext context, boolean clientCertificates) throws IOException {
                var connection = new SocketConnection(new ContainerSocketProcessor(this, WORKER_THREADS, SELECT_THREADS));
                return ((InetSocketAddress) connection.connect(new InetSocketAddress("127.0.0.1", port))).getPort();
            }
        };
    }
}
