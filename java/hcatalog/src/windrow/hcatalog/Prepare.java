package windrow.hcatalog;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import windrow.Relinker;

/** Fits HCatalog 4.0, and its adapter for Pig from 3.1, to Hive 4.1. */
public final class Prepare {
  private Prepare() {}

  /** @param arguments the folder that becomes the jar */
  public static void main(String[] arguments) throws IOException {
    Relinker.relink(
        arguments[0], List.of("org.apache.hive.hcatalog.pig.PigHCatUtil"), Map.of("METASTOREURIS", "METASTORE_URIS"));
    Relinker.relink(
        arguments[0],
        List.of("org.apache.hive.hcatalog.pig.HCatLoader"),
        Map.of("org/apache/hive/hcatalog/common/HCatUtil", "windrow/hcatalog/LastInput"));
    Relinker.relink(
        arguments[0],
        List.of("org.apache.hive.hcatalog.mapreduce.FileOutputCommitterContainer"),
        Map.of("org/apache/hadoop/hive/io/HdfsUtils", "windrow/hcatalog/Permissions"));
  }
}
