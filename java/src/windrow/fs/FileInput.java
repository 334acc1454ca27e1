package windrow.fs;

import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.apache.hadoop.fs.FileSystem.Statistics;

/** A file as it was when it was opened. The bytes are streamed from wherever the last seek went. */
final class FileInput extends FSInputStream {
  private final String path;
  private final StoreFileSystem.Entry entry;
  private final Statistics statistics;
  private long position;
  /** The bytes from {@code position} on; null until they are needed. */
  private InputStream rest;

  FileInput(String path, StoreFileSystem.Entry entry, Statistics statistics) {
    this.path = path;
    this.entry = entry;
    this.statistics = statistics;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    if (length == 0) return 0;
    if (position == entry.size()) return -1;
    if (rest == null) rest = openRange(position, entry.size());
    int count = rest.read(bytes, offset, (int) Math.min(length, entry.size() - position));
    if (count < 0) throw shortened();
    position += count;
    statistics.incrementBytesRead(count);
    return count;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  /** Columnar formats read this way. It fetches no more than is asked for, and leaves the stream where it is. */
  @Override
  public int read(long start, byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(start, bytes, offset, length);
    if (length == 0) return 0;
    if (start >= entry.size()) return -1;
    int count = (int) Math.min(length, entry.size() - start);
    try (InputStream range = openRange(start, start + count)) {
      if (range.readNBytes(bytes, offset, count) < count) throw shortened();
    }
    statistics.incrementBytesRead(count);
    return count;
  }

  @Override
  public synchronized void seek(long target) throws IOException {
    if (target < 0 || target > entry.size()) throw new EOFException("Cannot seek to " + target + " in " + path);
    if (target != position) close();
    position = target;
  }

  @Override
  public synchronized long getPos() {
    return position;
  }

  @Override
  public synchronized int available() {
    return (int) Math.min(Integer.MAX_VALUE, entry.size() - position);
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }

  @Override
  public synchronized void close() throws IOException {
    if (rest != null) rest.close();
    rest = null;
  }

  private InputStream openRange(long start, long end) throws IOException {
    if (entry.localFile() == null) return new FileDownload(path, start, end, entry.version());
    FileInputStream file = new FileInputStream(entry.localFile());
    file.skipNBytes(start);
    return file;
  }

  private IOException shortened() {
    return new IOException(path + " was changed while the job was reading it.");
  }
}
