package io.github.datasharenetwork.extension;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** Calls the sidecar without blocking. No header passes through, in either direction. */
final class SidecarClient {
    static final int MAX_CALLS = 16;
    static final int MAX_ANSWER_BYTES = 32 << 20;

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .followRedirects(HttpClient.Redirect.NEVER)
            .build();
    private final Semaphore calls = new Semaphore(MAX_CALLS);
    private final Supplier<Endpoint> endpoint;
    private final Duration timeout;

    SidecarClient(Supplier<Endpoint> endpoint, Duration timeout) {
        this.endpoint = endpoint;
        this.timeout = timeout;
    }

    CompletableFuture<Answer> send(Call call) {
        Endpoint sidecar = endpoint.get();
        HttpRequest request = HttpRequest.newBuilder(URI.create(sidecar.url() + "/api/v1" + call.path()))
                .method(call.method(), HttpRequest.BodyPublishers.ofByteArray(call.body()))
                .header("Authorization", "Bearer " + sidecar.token())
                .header("Content-Type", "application/json")
                .build();
        if (!calls.tryAcquire()) {
            throw new Problem(503, "busy", "The sidecar is busy with earlier requests. Try again in a moment.");
        }
        CompletableFuture<HttpResponse<byte[]>> exchange = http.sendAsync(request, head -> new BoundedBody());
        // The request's own timeout would stop at the headers. Async, so that no answer is written on the JVM's one timer thread.
        return exchange.copy().orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS).handleAsync((response, failure) -> {
            exchange.cancel(true);
            calls.release();
            if (failure != null) {
                throw explain(failure);
            }
            return answer(response);
        });
    }

    private static Answer answer(HttpResponse<byte[]> response) {
        int status = response.statusCode();
        if (status == 401) {
            // Passed on, a 401 would look to the page like the end of its Datashare session.
            throw new Problem(503, "sidecar_starting", "The sidecar has restarted. Try again in a moment.");
        }
        if (status / 100 == 3) {
            throw Problem.badAnswer();
        }
        return new Answer(status, response.body());
    }

    private static Problem explain(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof Problem problem) {
                return problem;
            }
            if (cause instanceof TimeoutException) {
                return new Problem(504, "sidecar_slow", "The sidecar took too long. It may still finish: reload before you try again.");
            }
        }
        return Problem.sidecarFailed("The sidecar did not answer. It may be restarting: reload before you try again.");
    }

    private static final class BoundedBody implements HttpResponse.BodySubscriber<byte[]> {
        private final CompletableFuture<byte[]> body = new CompletableFuture<>();
        private final ByteArrayOutputStream received = new ByteArrayOutputStream();
        private Flow.Subscription subscription;

        @Override
        public CompletionStage<byte[]> getBody() {
            return body;
        }

        @Override
        public void onSubscribe(Flow.Subscription offered) {
            subscription = offered;
            offered.request(Long.MAX_VALUE);
        }

        @Override
        public void onNext(List<ByteBuffer> buffers) {
            for (ByteBuffer buffer : buffers) {
                if (buffer.remaining() > MAX_ANSWER_BYTES - received.size()) {
                    body.completeExceptionally(Problem.badAnswer());
                    subscription.cancel();
                    return;
                }
                byte[] bytes = new byte[buffer.remaining()];
                buffer.get(bytes);
                received.writeBytes(bytes);
            }
        }

        @Override
        public void onError(Throwable failure) {
            body.completeExceptionally(failure);
        }

        @Override
        public void onComplete() {
            body.complete(received.toByteArray());
        }
    }
}
