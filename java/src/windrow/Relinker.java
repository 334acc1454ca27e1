package windrow;

import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Fits a library to the releases of its neighbours that windrow has, by changing the names that its classes refer to.
 * The copies go in an adapter's jar, which comes before the library on the class path.
 */
public final class Relinker {
  private static final int TEXT = 1;
  /** The size of each other kind of constant, by its tag. See the JVM specification, 4.4. */
  private static final int[] SIZES = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

  private Relinker() {}

  /** Writes the classes below `folder`. Each key of `names` is replaced wherever it occurs, and it must occur. */
  public static void relink(String folder, List<String> classes, Map<String, String> names) throws IOException {
    Set<String> unseen = new HashSet<>(names.keySet());
    for (String name : classes) {
      String file = name.replace('.', '/') + ".class";
      Path target = Path.of(folder, file);
      Files.createDirectories(target.getParent());
      try (DataInputStream original = new DataInputStream(ClassLoader.getSystemResource(file).openStream())) {
        Files.write(target, relinked(original, names, unseen));
      }
    }
    if (!unseen.isEmpty()) throw new IOException(classes + " do not refer to " + unseen);
  }

  private static byte[] relinked(DataInputStream in, Map<String, String> names, Set<String> unseen) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeLong(in.readLong());
    int constants = in.readUnsignedShort();
    out.writeShort(constants);
    for (int index = 1; index < constants; index++) {
      int tag = in.readUnsignedByte();
      out.write(tag);
      if (tag == TEXT) {
        String text = in.readUTF();
        unseen.removeIf(text::contains);
        for (Map.Entry<String, String> name : names.entrySet()) text = text.replace(name.getKey(), name.getValue());
        out.writeUTF(text);
      } else {
        out.write(in.readNBytes(SIZES[tag]));
        // A long or a double takes two places.
        if (SIZES[tag] == 8) index++;
      }
    }
    in.transferTo(out);
    return bytes.toByteArray();
  }
}
