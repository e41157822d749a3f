package io.github.datasharenetwork.extension;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Holds a server's user to her projects: the sidecar reads the index with Datashare's credentials, and sees them all.
 *
 * <p>Go matches JSON keys in any case and lets the last duplicate win. So a checked request may hold only known keys,
 * spelled exactly, and what the sidecar gets is written afresh from what was checked.
 */
final class ProjectRights {
    private static final Set<String> SELECTION_KEYS = Set.of(
            "everything", "projects", "tags", "folders", "documentIds", "categories", "neverShare",
            "namesOnly", "similar", "minDocuments", "excludedNames", "excludedDocumentIds", "file");
    /** The parts of a preview or a publication that tell of the documents. */
    private static final Set<String> FINDINGS = Set.of("exposure", "dropped", "neverShare", "overflow", "file", "changes", "covered");
    private static final Duration CATALOG_LIFETIME = Duration.ofMinutes(1);

    private record Indexed(List<String> projects, long readAt) {}

    private final SidecarClient client;
    private volatile Indexed indexed;

    ProjectRights(SidecarClient client) {
        this.client = client;
    }

    CompletableFuture<Answer> send(Call call, List<String> granted) {
        return check(call, granted).thenApply(answer -> conceal(call, answer, granted));
    }

    private CompletableFuture<Answer> check(Call call, List<String> granted) {
        return switch (call.method() + " " + call.path()) {
            case "POST /suggestions" -> suggest(call, granted);
            case "POST /document-names" -> {
                ObjectNode request = only(Set.of("project", "id", "routing"), body(call));
                require(isGranted(request.path("project"), granted));
                yield client.send(call.with(request));
            }
            case "POST /preview", "PUT /preview" -> client.send(call.with(checkSelection(body(call), granted)));
            case "POST /publication" -> publish(call, granted);
            case "POST /preview/names", "POST /preview/documents", "POST /preview/never-share" ->
                    ifStoredIsGranted("/preview", call, granted);
            case "POST /publication/check" -> ifStoredIsGranted("/publication", call, granted);
            default -> client.send(call);
        };
    }

    private CompletableFuture<Answer> publish(Call call, List<String> granted) {
        ObjectNode request = only(Set.of("preview", "selection"), body(call));
        if (request.has("selection") || request.path("preview").asText("").isEmpty()) {
            checkSelection(request.path("selection"), granted);
        }
        return request.has("preview") ? ifStoredIsGranted("/preview", call.with(request), granted) : client.send(call.with(request));
    }

    /** To the sidecar no projects means all, so they become those of the user's that the index holds. */
    private CompletableFuture<Answer> suggest(Call call, List<String> granted) {
        ObjectNode request = only(Set.of("prefix", "projects"), body(call));
        if (!request.path("projects").isEmpty()) {
            require(areGranted(request.path("projects"), granted));
            return client.send(call.with(request));
        }
        Function<List<String>, CompletableFuture<Answer>> among = projects -> {
            ArrayNode allowed = request.putArray("projects");
            projects.stream().filter(granted::contains).forEach(allowed::add);
            require(!allowed.isEmpty());
            return client.send(call.with(request));
        };
        Indexed known = indexed;
        if (known != null && System.nanoTime() - known.readAt() < CATALOG_LIFETIME.toNanos()) {
            return among.apply(known.projects());
        }
        return after("/catalog", catalog -> {
            List<String> projects = catalog.path("projects").findValuesAsText("name");
            indexed = new Indexed(projects, System.nanoTime());
            return among.apply(projects);
        });
    }

    /** A stored selection may date from before a right was taken away, or come from the command line. */
    private CompletableFuture<Answer> ifStoredIsGranted(String path, Call call, List<String> granted) {
        return after(path, stored -> {
            require(!stored.has("selection") || isWithin(stored.get("selection"), granted));
            return client.send(call);
        });
    }

    private CompletableFuture<Answer> after(String path, Function<ObjectNode, CompletableFuture<Answer>> next) {
        return client.send(Call.get(path))
                .thenCompose(answer -> answer.succeeded() ? next.apply(answer.json()) : CompletableFuture.completedFuture(answer));
    }

    private static Answer conceal(Call call, Answer answer, List<String> granted) {
        Consumer<ObjectNode> edit = switch (call.path().split("/")[1]) {
            case "catalog" -> catalog -> keepGranted(catalog.path("projects"), "name", granted);
            case "preview", "publication" -> stored -> concealSelection(stored, granted);
            case "conversations" -> json -> json.findValues("documents").forEach(list -> keepGranted(list, "project", granted));
            default -> null;
        };
        if (edit == null || !answer.succeeded() || answer.body().length == 0) {
            return answer;
        }
        ObjectNode json = answer.json();
        edit.accept(json);
        return new Answer(answer.status(), json);
    }

    /** The rest stays, so that she can withdraw. So does neverShare, or the page would publish an empty list over it. */
    private static void concealSelection(ObjectNode stored, List<String> granted) {
        if (stored.get("selection") instanceof ObjectNode selection && !isWithin(selection, granted)) {
            selection.retain("neverShare", "categories");
            stored.remove(FINDINGS);
        }
    }

    private static void keepGranted(JsonNode list, String key, List<String> granted) {
        for (Iterator<JsonNode> items = list.iterator(); items.hasNext();) {
            if (!isGranted(items.next().path(key), granted)) {
                items.remove();
            }
        }
    }

    private static ObjectNode checkSelection(JsonNode json, List<String> granted) {
        ObjectNode selection = only(SELECTION_KEYS, json);
        require(isWithin(selection, granted));
        return selection;
    }

    private static boolean isWithin(JsonNode selection, List<String> granted) {
        return !selection.path("everything").asBoolean() && areGranted(selection.path("projects"), granted);
    }

    private static boolean areGranted(JsonNode projects, List<String> granted) {
        for (JsonNode project : projects) {
            if (!isGranted(project, granted)) {
                return false;
            }
        }
        return projects.isArray() && !projects.isEmpty();
    }

    private static boolean isGranted(JsonNode project, List<String> granted) {
        return project.isTextual() && !project.asText().isEmpty() && granted.contains(project.asText());
    }

    private static void require(boolean allowed) {
        if (!allowed) {
            throw Problem.forbidden("On a Datashare server, name the projects to use, and only those that you have access to.");
        }
    }

    private static ObjectNode body(Call call) {
        return Json.parse(call.body()).orElseThrow(ProjectRights::malformed);
    }

    private static ObjectNode only(Set<String> keys, JsonNode json) {
        if (!(json instanceof ObjectNode object)) {
            throw malformed();
        }
        object.fieldNames().forEachRemaining(key -> {
            if (!keys.contains(key)) {
                throw malformed();
            }
        });
        return object;
    }

    private static Problem malformed() {
        return new Problem(400, "bad_request", "Send one JSON object, with the API's own field names, each at most once.");
    }
}
