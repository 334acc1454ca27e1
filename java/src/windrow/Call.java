package windrow;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Map;

/**
 * One call to the host, on a connection of its own, so that threads and streams never wait for each other.
 * Both sides send frames: a kind (one byte), a length (four), and that many bytes.
 */
public final class Call implements Closeable {
  private static final byte JSON = 0;
  private static final byte DATA = 1;
  private static final byte ERROR = 2;
  private static final int HEADER_BYTES = 5;
  private static final Gson GSON = new Gson();

  private final SocketChannel socket = SocketChannel.open(UnixDomainSocketAddress.of(Host.FOLDER.resolve("socket")));

  public Call(String name, Map<String, ?> arguments) throws IOException {
    send(Map.of("name", name, "arguments", arguments));
  }

  public void send(Object message) throws IOException {
    sendFrame(JSON, ByteBuffer.wrap(GSON.toJson(message).getBytes(UTF_8)));
  }

  public void sendData(byte[] bytes, int offset, int length) throws IOException {
    sendFrame(DATA, ByteBuffer.wrap(bytes, offset, length));
  }

  public <Reply> Reply receive(Class<Reply> type) throws IOException {
    return GSON.fromJson(new String(receiveData().array(), UTF_8), type);
  }

  /** The next frame's bytes. An error that the host sent in its place is thrown. */
  public ByteBuffer receiveData() throws IOException {
    ByteBuffer header = read(HEADER_BYTES);
    byte kind = header.get();
    ByteBuffer body = read(header.getInt());
    if (kind == ERROR) throw new IOException(new String(body.array(), UTF_8));
    return body;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private void sendFrame(byte kind, ByteBuffer body) throws IOException {
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES).put(kind).putInt(body.remaining()).flip();
    while (header.hasRemaining() || body.hasRemaining()) socket.write(new ByteBuffer[] {header, body});
  }

  private ByteBuffer read(int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length);
    while (buffer.hasRemaining()) {
      if (socket.read(buffer) < 0) throw new EOFException("windrow closed the connection.");
    }
    return buffer.flip();
  }
}
