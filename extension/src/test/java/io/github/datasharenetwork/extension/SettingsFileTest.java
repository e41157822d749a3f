package io.github.datasharenetwork.extension;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.icij.datashare.PropertiesProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each file is read by Datashare's own PropertiesProvider. */
class SettingsFileTest {
    private static final List<String> PATHS = List.of(
            "networkDataDir", "networkKeyFile", "networkAttachDir", "networkSidecarPath", "networkSourceAddress", "networkSourcePasswordFile");

    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "C:\\Secure\\hidden | forward slashes",
        "C:/Secure\\hidden | forward slashes",
        "C:\\\\Secure\\hidden | forward slashes",
        "C:/hidden\\temp | forward slashes",
        "C:/hidden\\ | forward slashes",
        "\\\\server\\hidden | forward slashes",
        // Datashare has saved the mangled value back.
        "C\\:Securehidden | forward slashes",
        "/home/Jos\u00e9/hidden | as its code",
        "C:/Users/\u0410\u043b\u0435\u043a\u0441\u0435\u0439/hidden | as its code",
        "\"/hidden\" | literally",
        "~/hidden | literally",
        "%LOCALAPPDATA%/hidden | literally",
    })
    void refusesAMangledPathAndSaysHowToWriteIt(String written, String advice) throws IOException {
        for (String name : PATHS) {
            String refusal = refusal(datashareReading(name + " = " + written + "\r\nmode=LOCAL\r\n", UTF_8));
            assertTrue(refusal.contains(name) && refusal.contains(advice), refusal);
            assertFalse(refusal.contains("hidden"), refusal);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "C:/Secure/my network | C:/Secure/my network",
        "C:\\\\Secure\\\\dsn | C:\\Secure\\dsn",
        "C\\:\\\\Secure | C:\\Secure",
        "\\\\\\\\server\\\\share | \\\\server\\share",
        "/home/Jos\\u00e9 | /home/Jos\u00e9",
        "/home/Jos\u00e9/a | /home/Jos\u00e9/a",
        "C:/Users/JOSE~1 | C:/Users/JOSE~1",
    })
    void acceptsAPathThatArrivesWhole(String written, String meant) throws IOException {
        String earlier = "#networkSourceAddress=C:\\old\nnetworkSourceAddress=C:\\older\n";
        PropertiesProvider datashare = datashareReading(earlier + "networkSourceAddress=" + written, ISO_8859_1);
        assertEquals(Optional.of(meant), Settings.read(datashare::get).source());
    }

    @Test
    void ignoresALineThatIsOverridden() throws IOException {
        PropertiesProvider datashare = datashareReading("networkDataDir=C:\\Secure", UTF_8);
        datashare.getProperties().setProperty("networkDataDir", folder.toString());
        assertEquals(Optional.of(folder), Settings.read(datashare::get).dataDir());
    }

    @Test
    void refusesAFileWhoseSettingsDatashareMisses() throws IOException {
        assertTrue(refusal(datashareReading("\ufeffnetworkDataDir=/secure", UTF_8)).contains("byte-order mark"));
        assertTrue(refusal(datashareReading("mode=LOCAL\nnetworkDataDir=/secure", UTF_16)).contains("UTF-16"));
    }

    private PropertiesProvider datashareReading(String content, Charset encoding) throws IOException {
        Path file = Files.writeString(folder.resolve("datashare.conf"), content, encoding);
        PropertiesProvider provider = new PropertiesProvider(file.toString());
        provider.getProperties().setProperty("settings", file.toString());
        return provider;
    }

    private static String refusal(PropertiesProvider datashare) {
        return assertThrows(Problem.class, () -> Settings.read(datashare::get)).getMessage();
    }
}
