package dev.streamfit.transcode.pipeline;

import dev.streamfit.media.Packet;
import dev.streamfit.transcode.plan.Plan;
import dev.streamfit.transcode.probe.WindowReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Decodes and scales on a thread of its own, a few groups ahead of their analysis. */
final class ReadAhead implements AutoCloseable {
  private static final int QUEUED = 3;

  /** Sound that goes on without pictures must not pile up. */
  private static final int MOST_PACKETS_PER_ITEM = 256;

  /** The other tracks' packets, and the group of frames, if any, that was read after them. */
  record Item(List<Packet> packets, List<Picked> frames, boolean last) implements AutoCloseable {
    @Override
    public void close() {
      packets.forEach(Packet::close);
      frames.forEach(picked -> picked.frame().close());
    }
  }

  private final BlockingQueue<Item> queue = new ArrayBlockingQueue<>(QUEUED);
  private final List<Packet> packets = new ArrayList<>();
  private final Thread thread;
  private volatile @Nullable Throwable failure;

  ReadAhead(Plan plan, WindowReader feed) {
    thread = new Thread(() -> run(plan, feed), "streamfit-read-ahead");
    thread.setDaemon(true);
    thread.start();
  }

  private void run(Plan plan, WindowReader feed) {
    try (GroupPicker picker = new GroupPicker(plan, feed)) {
      feed.sendOtherTracksTo(this::collect);
      for (List<Picked> frames = picker.next(); !frames.isEmpty(); frames = picker.next()) {
        hand(frames, false);
      }
      hand(List.of(), true);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
  }

  private void collect(Packet packet) {
    packets.add(packet);
    if (packets.size() == MOST_PACKETS_PER_ITEM) {
      hand(List.of(), false);
    }
  }

  private void hand(List<Picked> frames, boolean last) {
    Item item = new Item(List.copyOf(packets), frames, last);
    packets.clear();
    try {
      queue.put(item);
    } catch (InterruptedException e) {
      item.close();
      throw Cancellation.failure();
    }
  }

  /** The next item, which the caller closes. */
  Item take(Listener listener) {
    while (true) {
      Cancellation.check(listener);
      try {
        Item item = queue.poll(50, TimeUnit.MILLISECONDS);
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
    // The feed's native memory must outlive the thread, so an interrupt cannot end this wait.
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join(20);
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
