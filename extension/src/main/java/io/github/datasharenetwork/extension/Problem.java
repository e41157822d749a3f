package io.github.datasharenetwork.extension;

/** A refusal, which the page gets as an RFC 9457 document like the sidecar's own. */
final class Problem extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String code;

    Problem(int status, String code, String detail) {
        super(detail, null, false, false);
        this.status = status;
        this.code = code;
    }

    static Problem forbidden(String detail) {
        return new Problem(403, "forbidden", detail);
    }

    static Problem sidecarFailed(String detail) {
        return new Problem(503, "sidecar_failed", detail);
    }

    static Problem badAnswer() {
        return new Problem(502, "sidecar_failed", "The sidecar's answer is malformed or too large. Check that it has the extension's version.");
    }

    Answer answer() {
        return new Answer(status, Json.object()
                .put("title", code.replace('_', ' '))
                .put("status", status)
                .put("detail", getMessage())
                .put("code", code));
    }
}
