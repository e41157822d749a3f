package io.github.datasharenetwork.extension;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules that need no server. test/package tests the packaged jar. */
class RulesTest {
    @ParameterizedTest
    @CsvSource({
        // settings, caller's address, Host, Origin, Sec-Fetch-Site, login, admitted
        "mode=LOCAL, 127.0.0.1, localhost:8080, http://localhost:8080, same-origin, local, true",
        "mode=EMBEDDED, ::1, [::1]:8080, , , local, true",
        "mode=LOCAL, 127.0.0.1, localhost.example:8080, , , local, false",
        "mode=LOCAL, 127.0.0.1, , , , local, false",
        "mode=LOCAL, 127.0.0.1, localhost:8080, http://localhost:3000, , local, false",
        "mode=LOCAL, 127.0.0.1, localhost:8080, null, , local, false",
        "mode=LOCAL, 127.0.0.1, localhost:8080, , same-site, local, false",
        "mode=LOCAL, 192.0.2.1, localhost:8080, , , local, false",
        "mode=LOCAL networkAllowRemote=true, 192.0.2.1, localhost:8080, , , local, true",
        "mode=LOCAL networkAllowRemote=true, 192.0.2.1, desk.example:8080, , , local, false",
        "mode=LOCAL networkHosts=Desk.example:8080, 127.0.0.1, desk.example:8080, , , local, true",
        "mode=SERVER, 127.0.0.1, localhost, , , ana, false",
        "mode=SERVER, 127.0.0.1, localhost, , , , false",
        "mode=SERVER networkSecretUser=ana, 192.0.2.1, news.example, https://news.example, , ana, true",
        "mode=SERVER networkSecretUser=ana, 192.0.2.1, news.example, , , Ana, false",
        "mode=SERVER networkSecretUser=ana, 192.0.2.1, news.example, , , , false",
        "mode=SERVER networkSecretUser=ana, 192.0.2.1, backend:8080, https://news.example, , ana, false",
        "mode=SERVER networkSecretUser=ana networkHosts=news.example, 192.0.2.1, backend:8080, https://news.example, , ana, true",
        "mode=NEW, 127.0.0.1, localhost, , , local, false",
    })
    void admitsOnlyTheJournalistsOwnPage(String settings, String address, String host, String origin, String site, String login, boolean admitted)
            throws UnknownHostException {
        Gate gate = new Gate(settings(settings));
        Gate.Caller caller = new Gate.Caller(InetAddress.getByName(address), host, origin, site, login);
        int status = 200;
        try {
            gate.admit(caller);
        } catch (Problem refusal) {
            status = refusal.answer().status();
        }
        assertEquals(admitted ? 200 : 403, status);
    }

    @ParameterizedTest
    @CsvSource({
        "http://localhost:9200, http://localhost:9200",
        "https://index.example/prefix/, https://index.example",
        "http://[::1]:9200/, http://[::1]:9200",
        "http://elastic:50%+x@localhost:9200, http://elastic:50%25%2Bx@localhost:9200",
    })
    void readsTheIndexAddressAsDatashareDoes(String address, String source) {
        assertEquals(source, IndexAddress.forSidecar(address));
    }

    @ParameterizedTest
    @ValueSource(strings = {"/etc/hunter2", "localhost:9200", "http://elastic:hunter2/x@localhost:9200"})
    void refusesOtherAddressesWithoutQuotingThem(String address) {
        assertFalse(assertThrows(Problem.class, () -> IndexAddress.forSidecar(address)).getMessage().contains(address));
    }

    @ParameterizedTest
    @CsvSource({"Linux, amd64, linux-x86_64", "Mac OS X, x86_64, macos-x86_64", "Mac OS X, aarch64, macos-aarch64", "Windows 11, arm64, windows-aarch64"})
    void namesPlatformsAsDatashareDoes(String os, String architecture, String platform) {
        assertEquals(platform, Binary.platform(os, architecture));
    }

    @ParameterizedTest
    @CsvSource({"http://127.0.0.1:8, true", "http://192.0.2.1:8, false", "http://127.0.0.1:8@example.org, false", "http://127.0.0.1.example:8, false"})
    void callsLoopbackOnly(String url, boolean accepted) {
        assertEquals(accepted, Endpoint.parse(("{\"url\":\"" + url + "\",\"token\":\"t\"}").getBytes(UTF_8)).isPresent());
    }

    @Test
    void namesAWrongSetting() {
        assertTrue(assertThrows(Problem.class, () -> settings("networkNoTor=yes")).getMessage().contains("networkNoTor"));
    }

    private static Settings settings(String pairs) {
        Map<String, String> values = new HashMap<>();
        for (String pair : pairs.split(" ")) {
            values.put(pair.split("=")[0], pair.split("=")[1]);
        }
        return Settings.read(name -> Optional.ofNullable(values.get(name)));
    }
}
