package io.github.datasharenetwork.extension;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

/**
 * What the extension reads from Datashare's settings, once. Datashare shows its settings to anyone, except those
 * with "key", "secret" or "address" in their name: hence networkSecretUser and networkSourceAddress.
 */
record Settings(
        boolean local,
        Optional<String> user,
        List<String> hosts,
        boolean allowRemote,
        Path extensionsDir,
        Optional<Path> sidecarPath,
        Optional<Path> dataDir,
        Optional<Path> attachDir,
        Optional<Path> keyFile,
        boolean noTor,
        String indexAddress,
        Optional<String> source,
        Optional<Path> sourcePasswordFile,
        Duration startTimeout,
        Duration callTimeout) {

    private static final int DEFAULT_START_SECONDS = 120;
    private static final int DEFAULT_CALL_SECONDS = 60;

    static Settings read(Function<String, Optional<String>> properties) {
        SettingsFile file = SettingsFile.at(properties.apply("settings"));
        file.checkEncoding();
        Reader read = new Reader(properties, file);
        return new Settings(
                // A mode that we do not know gets the stricter rules.
                read.text("mode").filter(List.of("LOCAL", "EMBEDDED")::contains).isPresent(),
                read.text("networkSecretUser"),
                read.list("networkHosts"),
                read.flag("networkAllowRemote"),
                Reader.toPath("extensionsDir", read.text("extensionsDir").orElse("extensions")),
                read.path("networkSidecarPath"),
                read.path("networkDataDir"),
                read.path("networkAttachDir"),
                read.path("networkKeyFile"),
                read.flag("networkNoTor"),
                read.text("elasticsearchAddress").orElse("http://elasticsearch:9200"),
                read.addressOrPath("networkSourceAddress"),
                read.path("networkSourcePasswordFile"),
                read.seconds("networkStartSeconds", DEFAULT_START_SECONDS),
                read.seconds("networkCallSeconds", DEFAULT_CALL_SECONDS));
    }

    @Override
    public String toString() {
        return "Settings[hidden]";
    }

    private record Reader(Function<String, Optional<String>> properties, SettingsFile file) {
        Optional<String> text(String name) {
            return properties.apply(name).map(String::strip).filter(value -> !value.isEmpty());
        }

        List<String> list(String name) {
            String[] items = text(name).orElse("").toLowerCase(Locale.ROOT).split("[,\\s]+");
            return Arrays.stream(items).filter(item -> !item.isEmpty()).toList();
        }

        boolean flag(String name) {
            return matching(name, "true|false", "true or false").map(Boolean::parseBoolean).orElse(false);
        }

        Duration seconds(String name, int otherwise) {
            return Duration.ofSeconds(matching(name, "[1-9][0-9]{0,3}", "a number from 1 to 9999").map(Integer::parseInt).orElse(otherwise));
        }

        Optional<Path> path(String name) {
            text(name).ifPresent(value -> file.checkPath(name, value));
            return text(name).map(value -> toPath(name, value));
        }

        Optional<String> addressOrPath(String name) {
            text(name).filter(value -> !value.contains("://")).ifPresent(value -> file.checkPath(name, value));
            return text(name);
        }

        static Path toPath(String name, String value) {
            try {
                return Path.of(value).toAbsolutePath();
            } catch (InvalidPathException e) {
                throw wrong(name, "a path");
            }
        }

        private Optional<String> matching(String name, String pattern, String expected) {
            Optional<String> value = text(name);
            if (value.isPresent() && !value.get().matches(pattern)) {
                throw wrong(name, expected);
            }
            return value;
        }

        private static Problem wrong(String name, String expected) {
            return Problem.sidecarFailed("Datashare's setting " + name + " must be " + expected + ". Correct it and restart Datashare.");
        }
    }
}
