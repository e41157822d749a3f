package io.github.datasharenetwork.testhost;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.inject.Guice;
import com.google.inject.Injector;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import net.codestory.http.annotations.Get;
import net.codestory.http.annotations.Prefix;
import net.codestory.http.injection.GuiceAdapter;
import net.codestory.http.payload.Payload;
import net.codestory.http.routes.Routes;
import net.codestory.http.types.ContentTypes;
import org.icij.datashare.PropertiesProvider;
import org.icij.datashare.extension.ExtensionLoader;

/** A stand-in for Datashare's web server, on Datashare's own extension loader. Arguments are settings: key=value. */
public final class TestHost {
    private final Properties settings;

    private TestHost(Properties settings) {
        this.settings = settings;
    }

    public static void main(String[] arguments) {
        Properties settings = new Properties();
        settings.setProperty("mode", "LOCAL");
        for (String argument : arguments) {
            String[] pair = argument.split("=", 2);
            if (pair.length != 2) {
                System.err.println("Give settings as key=value, not: " + argument);
                System.exit(2);
            }
            settings.setProperty(pair[0], pair[1]);
        }
        // fluent-http chats on standard output, which is for the address alone.
        PrintStream output = System.out;
        System.setOut(System.err);
        int port = new LoopbackServer()
                .configure(new TestHost(settings)::addRoutes)
                .start(Integer.parseInt(settings.getProperty("tcpListenPort", "0")))
                .port();
        output.println("{\"url\":\"http://127.0.0.1:" + port + "\"}");
    }

    private void addRoutes(Routes routes) {
        // As in Datashare, the file named by "settings" comes first, and the provider logs everything in clear.
        PropertiesProvider provider = new PropertiesProvider(settings.getProperty("settings")).overrideWith(settings);
        Injector injector = Guice.createInjector(binder -> binder.bind(PropertiesProvider.class).toInstance(provider));
        routes.setIocAdapter(new GuiceAdapter(injector));
        try {
            new ExtensionLoader(Path.of(settings.getProperty("extensionsDir"))).<Class<?>>load(
                    routes::add, type -> type.isAnnotationPresent(Prefix.class) || type.isAnnotationPresent(Get.class));
        } catch (FileNotFoundException e) {
            throw new UncheckedIOException(e);
        }
        routes.get("/api/users/me", context -> Map.of("uid", context.currentUser().login()));
        routes.get("/api/extensions", context -> installedExtensions());
        if (settings.containsKey("pluginsDir")) {
            routes.bind("/plugins", new File(settings.getProperty("pluginsDir")));
        }
        if (settings.containsKey("appDir")) {
            routes.get("/", context -> new Payload("text/html;charset=UTF-8", homePage()));
            routes.anyGet(context -> appFile(context.uri()));
        }
        routes.filter(new Sessions(settings.getProperty("mode").equals("SERVER")));
    }

    /** Datashare takes every file and folder there for an extension. */
    private List<Map<String, Object>> installedExtensions() {
        return Arrays.stream(new File(settings.getProperty("extensionsDir")).list()).sorted()
                .map(name -> Map.<String, Object>of("id", name, "installed", true))
                .toList();
    }

    private Payload appFile(String uri) throws IOException {
        Path root = Path.of(settings.getProperty("appDir")).toAbsolutePath().normalize();
        Path file = root.resolve("." + uri).normalize();
        return file.startsWith(root) && Files.isRegularFile(file)
                ? new Payload(ContentTypes.get(uri), Files.readAllBytes(file))
                : Payload.notFound();
    }

    private String homePage() throws IOException {
        String page = Files.readString(Path.of(settings.getProperty("appDir"), "index.html"));
        if (!settings.containsKey("pluginsDir")) {
            return page;
        }
        for (File plugin : new File(settings.getProperty("pluginsDir")).listFiles(File::isDirectory)) {
            JsonNode manifest = new ObjectMapper().readTree(new File(plugin, "package.json"));
            String folder = "/plugins/" + plugin.getName() + "/";
            if (manifest.has("style")) {
                String link = "<link rel=\"stylesheet\" href=\"" + folder + manifest.get("style").asText() + "\">";
                page = page.replace("</head>", link + "</head>");
            }
            if (manifest.has("main") && !manifest.path("private").asBoolean()) {
                String script = "<script src=\"" + folder + manifest.get("main").asText() + "\" defer></script>";
                page = page.replace("</body>", script + "</body>");
            }
        }
        return page;
    }
}
