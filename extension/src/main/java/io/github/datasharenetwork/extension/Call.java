package io.github.datasharenetwork.extension;

import com.fasterxml.jackson.databind.JsonNode;

/** A request to the sidecar. The path is below /api/v1. */
record Call(String method, String path, byte[] body) {
    static Call get(String path) {
        return new Call("GET", path, new byte[0]);
    }

    Call with(JsonNode json) {
        return new Call(method, path, Json.bytes(json));
    }
}
