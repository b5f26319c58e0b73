package dev.evalsync.packaging;

/** One file of a package, with its path below the package's top. */
@SuppressWarnings("ArrayRecordComponent") // Files are never compared.
record PackedFile(String path, byte[] bytes, boolean executable) {
  /** Its type and permissions, as tar and zip store them. */
  int mode() {
    return executable ? 0100755 : 0100644;
  }
}
