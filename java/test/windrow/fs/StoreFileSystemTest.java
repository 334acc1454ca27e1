package windrow.fs;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TestName;

/** What Hadoop's FileSystem specification asks of HDFS. It runs in a driver, over a local root and over S3. */
public class StoreFileSystemTest {
  @Rule public final TestName name = new TestName();
  private FileSystem files;

  @Before
  public void startInAFolderOfItsOwn() throws IOException {
    files = FileSystem.newInstance(new Configuration());
    files.setWorkingDirectory(new Path("/" + name.getMethodName()));
  }

  @Test
  public void readsFromAnywhereInAFile() throws IOException {
    byte[] content = new byte[3_000_000];
    new Random(1).nextBytes(content);
    try (var out = files.create(new Path("f"))) {
      out.write(content);
    }
    try (var in = files.open(new Path("f"))) {
      assertEquals(content[0] & 0xff, in.read());
      byte[] middle = new byte[100];
      in.readFully(2_000_000, middle);
      assertArrayEquals(Arrays.copyOfRange(content, 2_000_000, 2_000_100), middle);
      assertEquals(content[1] & 0xff, in.read());
      in.seek(1_234_567);
      assertArrayEquals(Arrays.copyOfRange(content, 1_234_567, content.length), in.readAllBytes());
      assertThrows(EOFException.class, () -> in.seek(content.length + 1));
    }
  }

  @Test
  public void appendsAndOverwritesOnlyWhenAsked() throws IOException {
    write("f", "hay");
    assertThrows(FileAlreadyExistsException.class, () -> files.create(new Path("f"), false));
    try (var out = files.append(new Path("f"))) {
      out.writeBytes("stack");
    }
    assertEquals("haystack", read("f"));
    write("f", "");
    assertEquals("", read("f"));
  }

  @Test
  public void listsAndGlobsOddNames() throws IOException {
    for (String file : List.of("d/a b", "d/é%20#?", "d/sub/c")) write(file, file.substring(0, 1));
    var names = Arrays.stream(files.listStatus(new Path("d"))).map(status -> status.getPath().getName());
    assertEquals(List.of("a b", "sub", "é%20#?"), names.toList());
    assertEquals("d", new String(files.open(files.globStatus(new Path("d/é*"))[0].getPath()).readAllBytes()));
    assertThrows(FileNotFoundException.class, () -> files.listStatus(new Path("missing")));
  }

  @Test
  public void renamesAsHdfsDoes() throws IOException {
    write("a", "1");
    write("d/b", "2");
    assertFalse(files.rename(new Path("missing"), new Path("x")));
    assertFalse(files.rename(new Path("a"), new Path("d/b")));
    assertFalse(files.rename(new Path("a"), new Path("no/folder")));
    assertFalse(files.rename(new Path("d"), new Path("d/inside")));
    assertTrue(files.rename(new Path("a"), new Path("d")));
    assertTrue(files.rename(new Path("d"), new Path("e")));
    assertEquals("12", read("e/a") + read("e/b"));
    assertFalse(files.exists(new Path("d")));
  }

  @Test
  public void deletesAFullFolderOnlyWhenAskedAndTheRootNever() throws IOException {
    write("d/a", "1");
    assertThrows(PathIsNotEmptyDirectoryException.class, () -> files.delete(new Path("d"), false));
    assertFalse(files.delete(new Path("/"), true));
    assertTrue(files.delete(new Path("d"), true));
    assertFalse(files.delete(new Path("d"), true));
  }

  @Test
  public void everyNameNodeIsTheRootAndNothingClimbsOut() throws IOException {
    write("a", "1");
    Path elsewhere = new Path("hdfs://namenode.invalid:8020/" + name.getMethodName() + "/a");
    assertTrue(elsewhere.getFileSystem(files.getConf()).exists(elsewhere));
    FileContext context = FileContext.getFileContext(files.getConf());
    assertEquals(1, context.getFileStatus(files.makeQualified(new Path("a"))).getLen());
    IOException refusal = assertThrows(IOException.class, () -> files.create(new Path("/../outside")));
    assertTrue(refusal.getMessage(), refusal.getMessage().contains("climbs out of the root"));
  }

  private void write(String path, String text) throws IOException {
    try (var out = files.create(new Path(path))) {
      out.writeBytes(text);
    }
  }

  private String read(String path) throws IOException {
    try (var in = files.open(new Path(path))) {
      return new String(in.readAllBytes());
    }
  }
}
