package io.github.datasharenetwork.extension;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Notices what Datashare's reading of datashare.conf has mangled. Properties.load drops single backslashes and takes the
 * file for Latin-1, so a vault meant for an encrypted folder would land outside it. No refusal quotes a value.
 */
final class SettingsFile {
    private static final String BYTE_ORDER_MARK = "\u00ef\u00bb\u00bf";
    private static final Pattern SOUND_ESCAPES = Pattern.compile("\\\\([\\\\:=#! ]|u\\p{XDigit}{4})");
    /** What is left of C:\Secure, of a network share, and of the escapes for tabs and line ends. */
    private static final Pattern LOST_BACKSLASHES = Pattern.compile("^[A-Za-z]:(?![/\\\\])|^\\\\(?!\\\\)|\\p{Cntrl}");
    private static final Pattern UNEXPANDED = Pattern.compile("^[\"'$]|^~(/|\\\\|$)|^%\\w+%");

    private final String text;

    SettingsFile(String text) {
        this.text = text;
    }

    /** A file that cannot be read leaves only the values to judge by. */
    static SettingsFile at(Optional<String> path) {
        try {
            return new SettingsFile(path.isEmpty() ? "" : Files.readString(Path.of(path.get()), ISO_8859_1));
        } catch (IOException | InvalidPathException unreadable) {
            return new SettingsFile("");
        }
    }

    /** Datashare reads no setting from UTF-16, nor the one that follows a byte-order mark. */
    void checkEncoding() {
        boolean utf16 = text.contains("\0") && text.replace("\0", "").contains("network");
        if (utf16 || text.startsWith(BYTE_ORDER_MARK + "network")) {
            throw Problem.sidecarFailed("Datashare ignores some of datashare.conf, which is in UTF-16 or begins with a byte-order mark."
                    + " Save it as UTF-8 without the mark, and restart Datashare.");
        }
    }

    void checkPath(String name, String value) {
        if (LOST_BACKSLASHES.matcher(value).find() || wasWrittenWithSingleBackslashes(name, value)) {
            throw mangled(name, "has lost its backslashes, which Datashare drops. Write it with forward slashes, as in C:/Secure/network");
        }
        if (isUtf8ReadAsLatin1(value)) {
            throw mangled(name, "has letters that Datashare misreads. Write each accented or non-Latin letter as its code,"
                    + " as in Jos\\u00e9, or choose a path without them");
        }
        if (UNEXPANDED.matcher(value).find()) {
            throw mangled(name, "is taken literally. Write the whole path, without quotes, ~ or variables");
        }
    }

    private boolean wasWrittenWithSingleBackslashes(String name, String value) {
        Matcher lines = Pattern.compile("(?m)^[ \\t]*" + name + "[ \\t=:].*").matcher(text);
        String written = "";
        while (lines.find()) {
            written = lines.group();
        }
        return SOUND_ESCAPES.matcher(written).replaceAll("").contains("\\") && isInEffect(name, value);
    }

    /** The environment can override the file. */
    private boolean isInEffect(String name, String value) {
        Properties inFile = new Properties();
        try {
            inFile.load(new StringReader(text));
        } catch (IOException | IllegalArgumentException malformed) {
            return true;
        }
        return inFile.getProperty(name, "").strip().equals(value);
    }

    private static boolean isUtf8ReadAsLatin1(String value) {
        if (!ISO_8859_1.newEncoder().canEncode(value)) {
            return false;
        }
        try {
            return !UTF_8.newDecoder().decode(ByteBuffer.wrap(value.getBytes(ISO_8859_1))).toString().equals(value);
        } catch (CharacterCodingException notUtf8) {
            return false;
        }
    }

    private static Problem mangled(String name, String fault) {
        return Problem.sidecarFailed("Datashare's setting " + name + " " + fault + ", and restart Datashare."
                + " If you have used the Network with this setting, first move what it made at the mistaken path.");
    }
}
