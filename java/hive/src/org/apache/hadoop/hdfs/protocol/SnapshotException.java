package org.apache.hadoop.hdfs.protocol;

import java.io.IOException;

/** The metastore catches this, so it needs the class. Only HDFS's server has it, and nothing here throws it. */
public class SnapshotException extends IOException {}
