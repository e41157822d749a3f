package io.github.datasharenetwork.extension;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Turns Datashare's elasticsearchAddress into a source that the sidecar reads the same way. */
final class IndexAddress {
    private static final Pattern ADDRESS = Pattern.compile("(https?://)(?:([^:/@]*):([^/]*)@)?([^/@?#]+)(?:[/?#][^@]*)?");

    private IndexAddress() {}

    /** Datashare ignores a path, which to the sidecar names an index, and takes credentials literally, where the sidecar decodes them. */
    static String forSidecar(String address) {
        Matcher parts = ADDRESS.matcher(address);
        if (!parts.matches()) {
            throw Problem.sidecarFailed("Datashare's setting elasticsearchAddress is not of the form http://HOST:PORT. Set networkSourceAddress.");
        }
        String credentials = parts.group(2) == null ? "" : escape(parts.group(2)) + ":" + escape(parts.group(3)) + "@";
        return parts.group(1) + credentials + parts.group(4);
    }

    static String withoutCredentials(String text) {
        return text.replaceAll("://\\S*@", "://***@");
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
