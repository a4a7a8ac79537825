package dev.streamfit.io;

import java.nio.channels.ReadableByteChannel;
import java.util.function.Supplier;

/** A source whose name and access are fixed, and whose channel opens without I/O. */
record SuppliedSource(String name, Access access, Supplier<ReadableByteChannel> channel)
    implements Source {
  @Override
  public ReadableByteChannel open() {
    return channel.get();
  }
}
