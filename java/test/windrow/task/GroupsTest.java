package windrow.task;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.io.Text;
import org.junit.Test;

public class GroupsTest {
  private record Row(int partition, String key, String value) {}

  @Test
  public void givesBackWhatAStableSortWould() throws IOException {
    Random random = new Random(1);
    Groups groups = new Groups();
    for (int count : new int[] {0, 1, 100_000, 50}) {
      List<Row> rows = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        String key = "k".repeat(random.nextInt(3)) + random.nextInt(1 << random.nextInt(16));
        rows.add(new Row(random.nextInt(3) * 2, key, "v".repeat(random.nextInt(2))));
      }
      for (Row row : rows) {
        Text.writeString(groups.input, row.key());
        int group = groups.endKey(row.partition());
        Text.writeString(groups.input, row.value());
        groups.endValue(group);
      }
      rows.sort(Comparator.comparing(Row::partition).thenComparing(Row::key));
      assertEquals(rows, read(groups));
      groups.clear();
    }
  }

  private static List<Row> read(Groups groups) throws IOException {
    List<Row> rows = new ArrayList<>();
    Groups.Cursor cursor = groups.sort(new Text.Comparator(), () -> {});
    for (int partition = cursor.nextPartition(); partition >= 0; partition = cursor.nextPartition()) {
      while (cursor.next()) {
        rows.add(new Row(partition, Text.readString(cursor.getKey()), Text.readString(cursor.getValue())));
      }
    }
    return rows;
  }
}
