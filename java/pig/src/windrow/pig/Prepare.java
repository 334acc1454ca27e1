package windrow.pig;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import windrow.Relinker;

/** Fits Pig to the jars beside it. */
public final class Prepare {
  private Prepare() {}

  /** @param arguments the folder that becomes the jar */
  public static void main(String[] arguments) throws IOException {
    // Pig is built for Avro 1.7. Since 1.9 a field's default is a plain object.
    Relinker.relink(
        arguments[0],
        List.of(
            "org.apache.pig.impl.util.avro.AvroArrayReader",
            "org.apache.pig.impl.util.avro.AvroStorageSchemaConversionUtilities",
            "org.apache.pig.impl.util.avro.AvroTupleWrapper"),
        Map.of("org/codehaus/jackson/JsonNode", "java/lang/Object", "defaultValue", "defaultVal"));
    Relinker.relink(
        arguments[0],
        List.of("org.apache.pig.backend.hadoop.executionengine.mapReduceLayer.JobControlCompiler"),
        Map.of("org/apache/pig/impl/util/JarManager", "windrow/pig/Jars"));
  }
}
