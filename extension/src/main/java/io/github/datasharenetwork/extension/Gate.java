package io.github.datasharenetwork.extension;

import java.net.InetAddress;
import java.util.Locale;
import java.util.Set;

/** Decides who may use the sidecar. Local Datashare has no sign-in and checks neither Host nor Origin. */
final class Gate {
    private static final Set<String> LOOPBACK_NAMES = Set.of("localhost", "127.0.0.1", "[::1]");

    /** Headers that were not sent, and the login of nobody, are null. */
    record Caller(InetAddress address, String host, String origin, String fetchSite, String login) {}

    private final Settings settings;

    Gate(Settings settings) {
        this.settings = settings;
    }

    boolean checksProjects() {
        return !settings.local();
    }

    void admit(Caller caller) {
        String host = caller.host() == null ? "" : caller.host().toLowerCase(Locale.ROOT);
        if (settings.local()) {
            admitLocal(caller.address(), host);
        } else if (settings.user().filter(user -> user.equals(caller.login())).isEmpty()) {
            // The same words whether or not a user is set, so that colleagues cannot tell.
            throw Problem.forbidden("On a Datashare server, only the user named by the setting networkSecretUser may use the Network.");
        }
        boolean sameSite = caller.fetchSite() == null || Set.of("same-origin", "none").contains(caller.fetchSite());
        if (!sameSite || caller.origin() != null && !isOwnOrigin(caller.origin(), host)) {
            throw Problem.forbidden("This request came from another site. Behind a proxy, list Datashare's public name in networkHosts.");
        }
    }

    private void admitLocal(InetAddress address, String host) {
        if (!address.isLoopbackAddress() && !settings.allowRemote()) {
            throw Problem.forbidden("Datashare has no sign-in in this mode, so the Network only answers this computer. In Docker, see networkAllowRemote.");
        }
        // A hostile site can point its own name at 127.0.0.1, but cannot change the Host that the browser sends.
        if (!LOOPBACK_NAMES.contains(host.replaceFirst(":[0-9]+$", "")) && !settings.hosts().contains(host)) {
            throw Problem.forbidden("Open Datashare at localhost, or list this host name and port in the setting networkHosts.");
        }
    }

    private boolean isOwnOrigin(String origin, String host) {
        String[] parts = origin.toLowerCase(Locale.ROOT).split("://", 2);
        return parts.length == 2 && Set.of("http", "https").contains(parts[0])
                && (parts[1].equals(host) || settings.hosts().contains(parts[1]));
    }
}
