package io.github.datasharenetwork.extension;

import java.util.Optional;

/** Where a running sidecar listens, and its token. */
record Endpoint(String url, String token) {
    static final int MAX_BYTES = 4096;

    /** Reads a ready line or sidecar.json. Anything but a loopback address is refused, so calls cannot leave the machine. */
    static Optional<Endpoint> parse(byte[] json) {
        return Json.parse(json)
                .map(fields -> new Endpoint(fields.path("url").asText(), fields.path("token").asText()))
                .filter(found -> found.url.matches("http://(127\\.0\\.0\\.1|\\[::1]):[0-9]{1,5}") && found.token.matches("[!-~]+"));
    }

    @Override
    public String toString() {
        return url;
    }
}
