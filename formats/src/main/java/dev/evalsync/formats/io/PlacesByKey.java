package dev.evalsync.formats.io;

import dev.evalsync.formats.Location;
import dev.evalsync.schemas.json.Hashes;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** Where each text was first seen, in 16 bytes an entry. Texts are known by a hash of 64 bits. */
public final class PlacesByKey {
  private final List<String> files = new ArrayList<>();
  private long[] hashes = new long[64];
  private int[] fileNumbers = new int[64];
  private int[] lines = new int[64];
  private int size;

  public boolean isEmpty() {
    return size == 0;
  }

  /** The earlier place of the key, or nothing if this is its first. */
  public Optional<Location> putIfAbsent(String key, Location at) {
    long hash = hash(key);
    int slot = slot(hash);
    if (hashes[slot] != 0) {
      return Optional.of(new Location(files.get(fileNumbers[slot]), lines[slot]));
    }
    if (files.isEmpty() || !files.get(files.size() - 1).equals(at.file())) {
      files.add(at.file());
    }
    put(slot, hash, files.size() - 1, at.line());
    if (++size > hashes.length / 4 * 3) {
      grow();
    }
    return Optional.empty();
  }

  private void put(int slot, long hash, int file, int line) {
    hashes[slot] = hash;
    fileNumbers[slot] = file;
    lines[slot] = line;
  }

  private int slot(long hash) {
    int mask = hashes.length - 1;
    int slot = (int) (hash >>> 32) & mask;
    while (hashes[slot] != 0 && hashes[slot] != hash) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private void grow() {
    long[] oldHashes = hashes;
    int[] oldFiles = fileNumbers;
    int[] oldLines = lines;
    hashes = new long[2 * oldHashes.length];
    fileNumbers = new int[hashes.length];
    lines = new int[hashes.length];
    for (int i = 0; i < oldHashes.length; i++) {
      if (oldHashes[i] != 0) {
        put(slot(oldHashes[i]), oldHashes[i], oldFiles[i], oldLines[i]);
      }
    }
  }

  /** Never 0, which marks a free slot. */
  private static long hash(String key) {
    return HexFormat.fromHexDigitsToLong(Hashes.sha256(key), 0, 16) | 1;
  }
}
