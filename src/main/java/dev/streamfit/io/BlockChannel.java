package dev.streamfit.io;

import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.function.LongFunction;

/** A read-only, seekable channel over bytes that are fetched a block at a time. */
public final class BlockChannel implements SeekableByteChannel {
  private final long sizeBytes;
  private final int blockBytes;
  private final LongFunction<byte[]> blocks;
  private byte[] block = {};
  private long blockIndex = -1;
  private long position;
  private boolean open = true;

  public BlockChannel(long sizeBytes, int blockBytes, LongFunction<byte[]> blocks) {
    this.sizeBytes = sizeBytes;
    this.blockBytes = blockBytes;
    this.blocks = blocks;
  }

  @Override
  public int read(ByteBuffer into) {
    if (position >= sizeBytes) {
      return -1;
    }
    if (position / blockBytes != blockIndex) {
      block = blocks.apply(position / blockBytes);
      blockIndex = position / blockBytes;
    }
    int offset = (int) (position % blockBytes);
    int count = Math.min(into.remaining(), block.length - offset);
    into.put(block, offset, count);
    position += count;
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long newPosition) {
    position = newPosition;
    return this;
  }

  @Override
  public long size() {
    return sizeBytes;
  }

  @Override
  public int write(ByteBuffer from) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void close() {
    open = false;
  }
}
