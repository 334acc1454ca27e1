package org.apache.pig.org.roaringbitmap;

/**
 * Pig looks this class up before every job, to ship its jar, which is not on Maven Central. Only Pig's bloom join
 * calls it, and that runs only on Tez.
 */
public final class RoaringBitmap {
  private RoaringBitmap() {}
}
