package io.github.datasharenetwork.extension;

import com.google.inject.Inject;
import com.google.inject.Singleton;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import net.codestory.http.Context;
import net.codestory.http.annotations.Delete;
import net.codestory.http.annotations.Get;
import net.codestory.http.annotations.Post;
import net.codestory.http.annotations.Prefix;
import net.codestory.http.annotations.Put;
import net.codestory.http.payload.Payload;
import org.icij.datashare.PropertiesProvider;
import org.icij.datashare.user.User;
import org.slf4j.LoggerFactory;

/**
 * The only class that touches Datashare or its web framework. Datashare inspects it at start-up, so it has no
 * static work, and whatever goes wrong later ends as the answer to one request.
 *
 * <p>The annotations are the allow-list. The sidecar's /tickets must stay off it: a ticket buys the token.
 */
@Singleton
@Prefix("/api/network")
public final class NetworkResource {
    /** Datashare's server spools anything larger to a temporary file, so such requests must not become routine. */
    static final int MAX_REQUEST_BYTES = 1 << 20;
    private static final String FORWARDED = "/api/network/v1";
    private static final String SAFE_PATH = "(/[A-Za-z0-9_-]{1,128}){1,3}";

    private record Parts(Gate gate, Supervisor supervisor, SidecarClient client, ProjectRights rights) {}

    private final PropertiesProvider properties;
    private Parts parts;

    @Inject
    public NetworkResource(PropertiesProvider properties) {
        this.properties = properties;
    }

    @Get("/sidecar")
    public Object state(Context context) {
        return guarded(() -> payload(admit(context).supervisor().state().answer()));
    }

    @Post("/start")
    public Object start(Context context) {
        return guarded(() -> payload(admit(context).supervisor().start().answer()));
    }

    @Get("/v1/status")
    @Post("/v1/checks")
    @Post("/v1/join")
    @Post("/v1/refresh")
    @Get("/v1/settings")
    @Put("/v1/settings")
    @Get("/v1/bridges")
    @Put("/v1/bridges")
    @Get("/v1/preferences")
    @Put("/v1/preferences")
    @Get("/v1/recovery-code")
    @Post("/v1/revocation")
    @Get("/v1/members")
    @Get("/v1/catalog")
    @Post("/v1/suggestions")
    @Post("/v1/document-names")
    @Get("/v1/preview")
    @Post("/v1/preview")
    @Put("/v1/preview")
    @Post("/v1/preview/names")
    @Post("/v1/preview/never-share")
    @Post("/v1/preview/documents")
    @Get("/v1/publication")
    @Post("/v1/publication")
    @Delete("/v1/publication")
    @Post("/v1/publication/check")
    @Post("/v1/publication/removals")
    @Put("/v1/publication/settings")
    @Get("/v1/never-share")
    @Post("/v1/never-share")
    @Post("/v1/uploads")
    @Post("/v1/name-files")
    @Get("/v1/searches")
    @Post("/v1/searches")
    @Post("/v1/search-plans")
    @Post("/v1/comparisons")
    @Post("/v1/list-plans")
    @Get("/v1/lists")
    @Post("/v1/lists")
    @Get("/v1/watches")
    @Get("/v1/news")
    @Post("/v1/news/seen")
    @Post("/v1/exports")
    @Post("/v1/estimates")
    @Get("/v1/conversations")
    @Post("/v1/conversations")
    public Object forward(Context context) {
        // Given a future, fluent-http frees its worker: a slow sidecar holds none of Datashare's ten threads.
        return guarded(() -> send(context).exceptionally(NetworkResource::explain).thenApply(NetworkResource::payload));
    }

    @Delete("/v1/problems/:id")
    @Get("/v1/searches/:id")
    @Delete("/v1/searches/:id")
    @Post("/v1/searches/:id/again")
    @Put("/v1/searches/:id/watch")
    @Get("/v1/lists/:id")
    @Delete("/v1/lists/:id")
    @Post("/v1/lists/:id/again")
    @Put("/v1/lists/:id/watch")
    @Get("/v1/conversations/:id")
    @Delete("/v1/conversations/:id")
    @Post("/v1/conversations/:id/messages")
    @Post("/v1/conversations/:id/read")
    @Post("/v1/conversations/:id/close")
    @Post("/v1/conversations/:id/block")
    @Put("/v1/conversations/:id/expiry")
    @Put("/v1/conversations/:id/label")
    public Object forwardWithId(String id, Context context) {
        return forward(context);
    }

    private CompletableFuture<Answer> send(Context context) throws IOException {
        Parts admitted = admit(context);
        String path = context.uri().substring(FORWARDED.length());
        if (!Pattern.matches(SAFE_PATH, path)) {
            throw new Problem(404, "not_found", "There is nothing at this address. Reload the page.");
        }
        byte[] body = readBody(context.request().inputStream());
        Call call = new Call(context.method().equals("HEAD") ? "GET" : context.method(), path, body);
        if (!admitted.gate().checksProjects()) {
            return admitted.client().send(call);
        }
        List<String> granted = ((User) context.currentUser()).getProjectNames();
        return admitted.rights().send(call, granted);
    }

    /** Not readNBytes, which ends after 8 KiB on the server's spooled stream. */
    private static byte[] readBody(InputStream stream) throws IOException {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        byte[] buffer = new byte[8192];
        for (int count = stream.read(buffer); count != -1; count = stream.read(buffer)) {
            body.write(buffer, 0, count);
            if (body.size() > MAX_REQUEST_BYTES) {
                throw new Problem(413, "too_large", "The request is over 1 MiB. Choose folders or tags rather than single documents.");
            }
        }
        return body.toByteArray();
    }

    private Parts admit(Context context) {
        Parts ready = parts();
        ready.gate().admit(new Gate.Caller(
                context.request().clientAddress().getAddress(),
                context.header("Host"),
                context.header("Origin"),
                context.header("Sec-Fetch-Site"),
                context.currentUser() == null ? null : context.currentUser().login()));
        return ready;
    }

    private synchronized Parts parts() {
        if (parts == null) {
            Settings settings = Settings.read(properties::get);
            Supervisor supervisor = new Supervisor(settings);
            SidecarClient client = new SidecarClient(supervisor::endpoint, settings.callTimeout());
            parts = new Parts(new Gate(settings), supervisor, client, new ProjectRights(client));
        }
        return parts;
    }

    private static Object guarded(Callable<Object> work) {
        try {
            return work.call();
        } catch (Exception | LinkageError failure) {
            return payload(explain(failure));
        }
    }

    private static Answer explain(Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (cause instanceof Problem problem) {
            return problem.answer();
        }
        // An exception's message may quote a request; a linkage error's names only code.
        boolean incompatible = cause instanceof LinkageError || cause instanceof ClassCastException;
        LoggerFactory.getLogger(NetworkResource.class).error("Datashare Network failed: {}",
                incompatible ? cause.toString() : cause.getClass().getName());
        String detail = incompatible
                ? "This version of the Network extension does not fit this version of Datashare. Upgrade the extension."
                : "The Network extension failed. Try again, and see Datashare's log.";
        return new Problem(500, incompatible ? "extension_incompatible" : "extension_failed", detail).answer();
    }

    /** The host's server sends a status that it does not know, such as 422, as 200. */
    private static int known(int status) {
        if (status > 505) {
            return 500;
        }
        return status > 417 && status < 500 ? 400 : status;
    }

    private static Payload payload(Answer answer) {
        return new Payload(answer.status() < 400 ? "application/json" : "application/problem+json", answer.body(), known(answer.status()))
                .withHeader("Cache-Control", "no-store")
                .withHeader("X-Content-Type-Options", "nosniff");
    }
}
