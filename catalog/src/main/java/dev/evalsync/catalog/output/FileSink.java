package dev.evalsync.catalog.output;

/** Where a back end puts its files. It is safe to share between threads. */
interface FileSink {
  void write(String path, String text);
}
