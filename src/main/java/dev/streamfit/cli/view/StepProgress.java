package dev.streamfit.cli.view;

import java.util.function.DoubleConsumer;

/** A progress bar over several equal steps, each of which tells the share of it that is done. */
public final class StepProgress implements AutoCloseable {
  private static final int PER_STEP = 1000;

  private final TerminalProgress bar;

  public StepProgress(String task, int steps) {
    bar = new TerminalProgress(task, (long) PER_STEP * steps, "%", PER_STEP / 100L * steps);
  }

  public DoubleConsumer step(int index) {
    return share -> bar.stepTo(Math.round(PER_STEP * (index + share)));
  }

  @Override
  public void close() {
    bar.close();
  }
}
