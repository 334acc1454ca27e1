package windrow.fs;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import windrow.Call;

/** A byte range of a file that only the host can reach. */
final class FileDownload extends InputStream {
  private final Call call;
  private long remaining;
  private ByteBuffer chunk = ByteBuffer.allocate(0);

  FileDownload(String path, long start, long end, String version) throws IOException {
    call = new Call("read", Map.of("path", path, "start", start, "end", end, "version", version));
    remaining = end - start;
  }

  @Override
  public int read() throws IOException {
    return fill() ? chunk.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!fill()) return -1;
    int count = Math.min(length, chunk.remaining());
    chunk.get(bytes, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    call.close();
  }

  private boolean fill() throws IOException {
    while (!chunk.hasRemaining() && remaining > 0) {
      chunk = call.receiveData();
      remaining -= chunk.remaining();
    }
    return chunk.hasRemaining();
  }
}
