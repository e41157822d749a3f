import java.io.OutputStream;
import java.lang.reflect.Constructor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/**
 * Runs one search node on a free loopback port until standard input closes.
 * Arguments: "elasticsearch" or "opensearch", and an empty home folder.
 * The node writes its address to logs/http.ports there.
 *
 * The two engines have the same classes in different packages, hence the reflection.
 */
public class Launcher {
    private static final String SETTINGS = """
        path.home: "%s"
        network.host: 127.0.0.1
        http.port: 0
        transport.port: 0
        node.name: test
        node.portsfile: true
        discovery.type: single-node
        cluster.routing.allocation.disk.threshold_enabled: false
        indices.breaker.total.use_real_memory: false
        # Low, so that a reader that leaves its scrolls open soon fails.
        search.max_open_scroll_context: 20
        """;

    public static void main(String[] args) {
        int status = 0;
        try {
            start(args[0], Path.of(args[1]));
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (Throwable failure) {
            failure.printStackTrace();
            status = 1;
        }
        Runtime.getRuntime().halt(status);
    }

    private static void start(String engine, Path home) throws Exception {
        String root = "org." + engine + ".";
        Files.createDirectories(home.resolve("logs"));
        Path config = Files.createDirectories(home.resolve("config"));
        Path file = Files.writeString(config.resolve("node.yml"), SETTINGS.formatted(home));

        Class<?> settings = Class.forName(root + "common.settings.Settings");
        Object builder = settings.getMethod("builder").invoke(null);
        builder.getClass().getMethod("loadFromPath", Path.class).invoke(builder, file);
        Object built = builder.getClass().getMethod("build").invoke(builder);

        Class<?> environment = Class.forName(root + "env.Environment");
        List<Class<?>> plugins =
            List.of(Class.forName(root + "transport.Netty4Plugin"), Class.forName(root + "join.ParentJoinPlugin"));

        Class<?> node = Class.forName(root + "node.Node");
        Constructor<?> create = node.getDeclaredConstructor(environment, Collection.class, boolean.class);
        create.setAccessible(true);
        Object place = environment.getConstructor(settings, Path.class).newInstance(built, config);
        node.getMethod("start").invoke(create.newInstance(place, plugins, true));
    }
}
