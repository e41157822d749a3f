package io.github.datasharenetwork.testhost;

import java.util.List;
import java.util.Set;
import java.util.UUID;
import net.codestory.http.Context;
import net.codestory.http.NewCookie;
import net.codestory.http.filters.Filter;
import net.codestory.http.filters.PayloadSupplier;
import net.codestory.http.payload.Payload;
import org.icij.datashare.user.User;

/** Datashare's sign-in and CSRF rules. In SERVER mode the session cookie spells out the user: login~project~project. */
@SuppressWarnings("serial")
final class Sessions implements Filter {
    private static final String CSRF_COOKIE = "_ds_csrf_token";

    private final boolean server;

    Sessions(boolean server) {
        this.server = server;
    }

    @Override
    public boolean matches(String uri, Context context) {
        return uri.startsWith("/api/");
    }

    @Override
    public Payload apply(String uri, Context context, PayloadSupplier next) throws Exception {
        String session = server ? context.cookies().value("_ds_session_id") : "local";
        if (session == null) {
            return new Payload("text/plain", "Sign in", 401);
        }
        List<String> parts = List.of(session.split("~"));
        SignedIn user = new SignedIn(parts.get(0));
        user.setProjectNames(parts.subList(1, parts.size()));
        context.setCurrentUser(user);

        String csrf = context.cookies().value(CSRF_COOKIE);
        if (Set.of("GET", "HEAD", "OPTIONS").contains(context.method())) {
            Payload answer = next.get();
            return csrf == null && answer.isSuccess() ? answer.withCookie(newCsrfCookie()) : answer;
        }
        if (csrf == null || csrf.isEmpty() || !csrf.equals(context.header("X-DS-CSRF-TOKEN"))) {
            return new Payload("application/json", "{\"error\":\"CSRF token wrong or missing\"}", 403);
        }
        return next.get();
    }

    private static NewCookie newCsrfCookie() {
        NewCookie cookie = new NewCookie(CSRF_COOKIE, UUID.randomUUID().toString(), "/");
        cookie.setHttpOnly(false);
        return cookie;
    }

    private static final class SignedIn extends User implements net.codestory.http.security.User {
        SignedIn(String login) {
            super(login);
        }

        @Override
        public String login() {
            return id;
        }

        @Override
        public String name() {
            return id;
        }

        @Override
        public String[] roles() {
            return new String[0];
        }
    }
}
