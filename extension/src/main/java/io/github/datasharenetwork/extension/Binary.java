package io.github.datasharenetwork.extension;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Properties;

/** Finds the sidecar that was released with this jar. Datashare's installer verifies nothing, so we do, before every start. */
final class Binary {
    /** Must not start with the jar's name: installing the jar deletes every such file. */
    private static final String NAME = "datashare-network-sidecar";

    private Binary() {}

    static Path find(Settings settings) {
        String platform = platform(System.getProperty("os.name"), System.getProperty("os.arch"));
        try {
            Properties release = release();
            String version = release.getProperty("version");
            String checksum = release.getProperty(platform);
            if (checksum == null) {
                throw Problem.sidecarFailed("This extension was built without a sidecar for " + platform
                        + ". Install a release, or run a sidecar yourself and set networkAttachDir.");
            }
            // Datashare's registry stores the first name; the second is the download's own.
            String download = NAME + "-" + platform + "-" + version;
            List<Path> candidates = settings.sidecarPath().map(List::of).orElseGet(() -> List.of(
                    settings.extensionsDir().resolve(NAME + "-" + version), settings.extensionsDir().resolve(download)));
            Path binary = candidates.stream().filter(Files::isRegularFile).findFirst().orElseThrow(() -> Problem.sidecarFailed(
                    "The sidecar is not installed. Copy " + download + " to " + candidates.get(candidates.size() - 1) + "."));
            if (!sha256(binary).equals(checksum)) {
                throw Problem.sidecarFailed(binary + " was not started: its checksum is not that of " + download + ". Install it again.");
            }
            if (!Files.isExecutable(binary) && !binary.toFile().setExecutable(true)) {
                throw Problem.sidecarFailed(binary + " is not executable. Run chmod +x on it.");
            }
            return binary;
        } catch (IOException e) {
            throw Problem.sidecarFailed("The sidecar could not be read. Check its permissions: " + e.getMessage());
        }
    }

    /** The platform as Datashare's installer spells it. */
    static String platform(String osName, String architecture) {
        String os = osName.toLowerCase(Locale.ROOT).replaceFirst("^mac.*", "macos").replaceFirst("^windows.*", "windows");
        return os + "-" + architecture.replace("amd64", "x86_64").replace("arm64", "aarch64");
    }

    private static Properties release() throws IOException {
        Properties release = new Properties();
        try (InputStream content = Binary.class.getResourceAsStream("sidecar.properties")) {
            if (content != null) {
                release.load(content);
            }
        }
        return release;
    }

    private static String sha256(Path file) throws IOException {
        try (InputStream raw = Files.newInputStream(file); var content = new DigestInputStream(raw, MessageDigest.getInstance("SHA-256"))) {
            content.transferTo(OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(content.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
