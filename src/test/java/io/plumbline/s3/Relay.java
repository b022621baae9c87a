package io.plumbline.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URLDecoder;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** Stands between the S3 client and the server, on loopback, and asks a gate about each request. */
final class Relay implements Closeable {
    private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *(\\d+)");

    /** A status that no client tries again, so that a run which is cut off ends soon. */
    private static final byte[] REFUSAL =
            "HTTP/1.1 403 Forbidden\r\nContent-Length: 0\r\nConnection: close\r\n\r\n".getBytes(ISO_8859_1);

    /** One request. Its target is the bucket, the key and the query. */
    record Request(String kind, String target, long bytes) {
        static Request of(String head) {
            String[] line = head.split(" ", 3);
            String kind = line[1].contains("list-type=")
                    ? "LIST"
                    : line[1].contains("?delete") ? "DELETE" : head.contains("x-amz-copy-source:") ? "COPY" : line[0];
            Matcher length = LENGTH.matcher(head);
            return new Request(
                    kind, URLDecoder.decode(line[1], UTF_8), length.find() ? Long.parseLong(length.group(1)) : 0);
        }

        boolean writes() {
            return !List.of("LIST", "HEAD", "GET").contains(kind);
        }
    }

    private interface Task {
        void run() throws IOException;
    }

    private final ServerSocket socket = new ServerSocket(0, 200, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    private final int server;
    private volatile Predicate<Request> gate = request -> true;

    Relay(int server) throws IOException {
        this.server = server;
        start(() -> {
            while (!socket.isClosed()) {
                Socket client = socket.accept();
                start(() -> serve(client));
            }
        });
    }

    int port() {
        return socket.getLocalPort();
    }

    /** A request waits for the gate's answer, and never reaches the server if that is false. */
    void ask(Predicate<Request> gate) {
        this.gate = gate;
    }

    private void serve(Socket client) throws IOException {
        try (client;
                Socket upstream = new Socket(socket.getInetAddress(), server)) {
            client.setTcpNoDelay(true);
            upstream.setTcpNoDelay(true);
            start(() -> {
                try (client) {
                    upstream.getInputStream().transferTo(client.getOutputStream());
                }
            });
            InputStream in = new BufferedInputStream(client.getInputStream());
            OutputStream out = upstream.getOutputStream();
            while (true) {
                String head = head(in);
                Request request = Request.of(head);
                if (!gate.test(request)) {
                    client.getOutputStream().write(REFUSAL);
                    // Closing with unread bytes would reset the connection, and the client would try again.
                    in.transferTo(OutputStream.nullOutputStream());
                    return;
                }
                out.write(head.getBytes(ISO_8859_1));
                IOUtils.copyLarge(in, out, 0, request.bytes());
            }
        }
    }

    private static String head(InputStream in) throws IOException {
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException();
            }
            head.append((char) next);
        }
        return head.toString();
    }

    private static void start(Task task) {
        Thread thread = new Thread(() -> {
            try {
                task.run();
            } catch (IOException closed) {
                // That is how each connection ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
