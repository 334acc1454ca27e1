package windrow.task;

import java.io.DataOutputStream;
import java.io.OutputStream;
import java.util.Arrays;
import org.apache.hadoop.io.DataInputBuffer;
import org.apache.hadoop.io.RawComparator;
import org.apache.hadoop.mapred.RawKeyValueIterator;
import org.apache.hadoop.util.IndexedSortable;
import org.apache.hadoop.util.Progress;
import org.apache.hadoop.util.Progressable;
import org.apache.hadoop.util.QuickSort;

/**
 * Serialized records in a hash table by partition and key, so that only distinct keys need sorting. A key's values
 * are a linked list of runs, each a value and how often it came in a row. There is no object for any of them.
 */
final class Groups {
  // The fields of a group in `cells`.
  private static final int HASH = 0, PARTITION = 1, KEY_START = 2, KEY_END = 3, FIRST_RUN = 4, LAST_RUN = 5;
  private static final int GROUP_CELLS = 6;
  // The fields of a run in `cells`.
  private static final int VALUE_START = 0, VALUE_END = 1, REPEATS = 2, NEXT_RUN = 3;
  private static final int RUN_CELLS = 4;
  /** No group or run starts at the first cell. */
  private static final int NONE = 0;
  private static final int FNV_PRIME = 0x01000193;

  private byte[] bytes = new byte[1 << 16];
  private int size;
  /** Where the key or value that is being written starts. */
  private int mark;
  private int[] cells = new int[1 << 16];
  private int cellCount = 1;
  private int[] table = new int[1 << 12];
  private int groupCount;

  /** Takes a key before each {@link #endKey}, and a value before each {@link #endValue}. */
  final DataOutputStream input = new DataOutputStream(new Appender()) {
    /** Spares the lock that DataOutputStream takes for each write. */
    @Override
    public void write(byte[] source, int offset, int length) {
      ((Appender) out).write(source, offset, length);
    }
  };

  long bytesHeld() {
    return size + (long) Integer.BYTES * (cellCount + table.length);
  }

  /** How many bytes have been written since the last key or value ended. */
  int pendingBytes() {
    return size - mark;
  }

  /** Returns the key's group. */
  int endKey(int partition) {
    int hash = ~partition;
    for (int i = mark; i < size; i++) hash = (hash ^ bytes[i]) * FNV_PRIME;
    int slot = slotOf(hash);
    for (; table[slot] != NONE; slot = (slot + 1) & (table.length - 1)) {
      int group = table[slot];
      boolean isAlike = cells[group + HASH] == hash && cells[group + PARTITION] == partition;
      if (isAlike && dropIfEqual(cells[group + KEY_START], cells[group + KEY_END])) return group;
    }
    int group = allocate(GROUP_CELLS);
    cells[group + HASH] = hash;
    cells[group + PARTITION] = partition;
    cells[group + KEY_START] = mark;
    cells[group + KEY_END] = mark = size;
    cells[group + LAST_RUN] = NONE;
    table[slot] = group;
    if (++groupCount > table.length / 2) growTable();
    return group;
  }

  void endValue(int group) {
    int last = cells[group + LAST_RUN];
    boolean canRepeat = last != NONE && cells[last + REPEATS] < Integer.MAX_VALUE;
    if (canRepeat && dropIfEqual(cells[last + VALUE_START], cells[last + VALUE_END])) {
      cells[last + REPEATS]++;
      return;
    }
    int run = allocate(RUN_CELLS);
    cells[run + VALUE_START] = mark;
    cells[run + VALUE_END] = mark = size;
    cells[run + REPEATS] = 1;
    cells[run + NEXT_RUN] = NONE;
    cells[last == NONE ? group + FIRST_RUN : last + NEXT_RUN] = run;
    cells[group + LAST_RUN] = run;
  }

  /** The records by partition, then key. A key's values are in the order that they came in. */
  Cursor sort(RawComparator<?> keys, Progressable reporter) {
    int[] order = Arrays.stream(table).filter(group -> group != NONE).toArray();
    IndexedSortable sortable = new IndexedSortable() {
      @Override
      public int compare(int i, int j) {
        int a = order[i], b = order[j];
        if (cells[a + PARTITION] != cells[b + PARTITION]) return cells[a + PARTITION] - cells[b + PARTITION];
        return keys.compare(bytes, cells[a + KEY_START], keyLength(a), bytes, cells[b + KEY_START], keyLength(b));
      }

      @Override
      public void swap(int i, int j) {
        int first = order[i];
        order[i] = order[j];
        order[j] = first;
      }
    };
    if (order.length > 1) new QuickSort().sort(sortable, 0, order.length, reporter);
    return new Cursor(order);
  }

  void clear() {
    size = mark = groupCount = 0;
    cellCount = 1;
    Arrays.fill(table, NONE);
  }

  /** Reads one partition at a time. */
  final class Cursor implements RawKeyValueIterator {
    private final int[] order;
    private final DataInputBuffer key = new DataInputBuffer();
    private final DataInputBuffer value = new DataInputBuffer();
    private final Progress progress = new Progress();
    private int nextGroup, partition = -1, group, run, repeatsLeft;

    private Cursor(int[] order) {
      this.order = order;
    }

    /** Moves to the next partition that has records, and returns it, or -1 if none is left. */
    int nextPartition() {
      while (nextGroup < order.length && cells[order[nextGroup] + PARTITION] == partition) nextGroup++;
      run = NONE;
      repeatsLeft = 0;
      return partition = nextGroup < order.length ? cells[order[nextGroup] + PARTITION] : -1;
    }

    @Override
    public boolean next() {
      if (repeatsLeft == 0 && !nextRun()) return false;
      repeatsLeft--;
      return true;
    }

    @Override
    public DataInputBuffer getKey() {
      key.reset(bytes, cells[group + KEY_START], keyLength(group));
      return key;
    }

    @Override
    public DataInputBuffer getValue() {
      value.reset(bytes, cells[run + VALUE_START], cells[run + VALUE_END] - cells[run + VALUE_START]);
      return value;
    }

    @Override
    public Progress getProgress() {
      return progress;
    }

    @Override
    public void close() {}

    private boolean nextRun() {
      if (run != NONE && cells[run + NEXT_RUN] != NONE) run = cells[run + NEXT_RUN];
      else if (nextGroup < order.length && cells[order[nextGroup] + PARTITION] == partition) {
        group = order[nextGroup++];
        run = cells[group + FIRST_RUN];
      } else return false;
      repeatsLeft = cells[run + REPEATS];
      return true;
    }
  }

  private final class Appender extends OutputStream {
    @Override
    public void write(int oneByte) {
      makeRoom(1);
      bytes[size++] = (byte) oneByte;
    }

    @Override
    public void write(byte[] source, int offset, int length) {
      makeRoom(length);
      System.arraycopy(source, offset, bytes, size, length);
      size += length;
    }

    private void makeRoom(int length) {
      if (length > bytes.length - size) bytes = Arrays.copyOf(bytes, Math.max(size + length, size + size / 2));
    }
  }

  /** Drops what is being written if it equals the bytes in this range. */
  private boolean dropIfEqual(int start, int end) {
    if (!Arrays.equals(bytes, start, end, bytes, mark, size)) return false;
    size = mark;
    return true;
  }

  private int keyLength(int group) {
    return cells[group + KEY_END] - cells[group + KEY_START];
  }

  private int allocate(int count) {
    if (cellCount + count > cells.length) cells = Arrays.copyOf(cells, cellCount + cellCount / 2);
    cellCount += count;
    return cellCount - count;
  }

  /** Multiplying by the golden ratio spreads similar keys over the table. */
  private int slotOf(int hash) {
    return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(table.length - 1);
  }

  private void growTable() {
    int[] old = table;
    table = new int[2 * old.length];
    for (int group : old) {
      if (group == NONE) continue;
      int slot = slotOf(cells[group + HASH]);
      while (table[slot] != NONE) slot = (slot + 1) & (table.length - 1);
      table[slot] = group;
    }
  }
}
