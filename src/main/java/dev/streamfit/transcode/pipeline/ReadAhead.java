package dev.streamfit.transcode.pipeline;

import dev.streamfit.codec.InputFrame;
import dev.streamfit.io.Failures;
import dev.streamfit.media.Packet;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Decodes and scales on a thread of its own, a few groups ahead of their analysis. */
final class ReadAhead implements AutoCloseable {
  /** Enough to keep both threads busy. The look-ahead has a queue of its own. */
  private static final int QUEUED_GROUPS = 3;

  /** How often a waiting thread looks for a cancellation or a failure. */
  private static final long POLL_MS = 20;

  /** Audio that goes on without pictures must not pile up. */
  private static final int MAX_PACKETS_PER_ITEM = 256;

  /** The other tracks' packets, and the group of frames, if any, that was read after them. */
  record Item(List<Packet> packets, List<InputFrame> frames, boolean last)
      implements AutoCloseable {
    @Override
    public void close() {
      packets.forEach(Packet::close);
      frames.forEach(input -> input.frame().close());
    }
  }

  private final BlockingQueue<Item> queue = new ArrayBlockingQueue<>(QUEUED_GROUPS);
  private final List<Packet> packets = new ArrayList<>();
  private final Thread thread;
  private volatile @Nullable Throwable failure;

  ReadAhead(FrameGroups picker, int groupFrames) {
    thread = new Thread(() -> run(picker, groupFrames), "streamfit-read-ahead");
    thread.setDaemon(true);
    thread.start();
  }

  private void run(FrameGroups picker, int groupFrames) {
    try {
      picker.sendOtherTracksTo(this::collect);
      for (List<InputFrame> frames = picker.nextGroup(groupFrames);
          !frames.isEmpty();
          frames = picker.nextGroup(groupFrames)) {
        enqueue(frames, false);
      }
      enqueue(List.of(), true);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  private void collect(Packet packet) {
    packets.add(packet);
    if (packets.size() == MAX_PACKETS_PER_ITEM) {
      enqueue(List.of(), false);
    }
  }

  private void enqueue(List<InputFrame> frames, boolean last) {
    Item item = new Item(List.copyOf(packets), frames, last);
    packets.clear();
    try {
      queue.put(item);
    } catch (InterruptedException e) {
      item.close();
      throw Failures.cancelled(e);
    }
  }

  /** The next item, which the caller closes. */
  Item take(Listener listener) {
    while (true) {
      listener.throwIfCancelled();
      try {
        Item item = queue.poll(POLL_MS, TimeUnit.MILLISECONDS);
        if (item != null) {
          return item;
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      Throwable cause = failure;
      if (cause instanceof Error error) {
        throw error;
      } else if (cause instanceof RuntimeException exception) {
        throw exception;
      }
    }
  }

  @Override
  public void close() {
    thread.interrupt();
    // The reader's native memory must outlive the thread, so an interrupt cannot end this wait.
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join(POLL_MS);
      } catch (InterruptedException e) {
        interrupted = true;
      }
      // The interrupt may have been swallowed by a source.
      thread.interrupt();
    }
    queue.forEach(Item::close);
    packets.forEach(Packet::close);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
