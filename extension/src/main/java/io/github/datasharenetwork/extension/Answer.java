package io.github.datasharenetwork.extension;

import com.fasterxml.jackson.databind.node.ObjectNode;

/** JSON on its way to the page. */
record Answer(int status, byte[] body) {
    Answer(int status, ObjectNode json) {
        this(status, Json.bytes(json));
    }

    boolean succeeded() {
        return status / 100 == 2;
    }

    ObjectNode json() {
        return Json.parse(body).orElseThrow(Problem::badAnswer);
    }
}
