package dev.streamfit.rate.x264;

/** Follows the columns that x264's periodic intra refresh forces to be intra. */
public final class IntraRefresh {
  private final int columns;
  private final int periodFrames;
  private float position;
  private int framesSinceStart;
  private int firstColumn;
  private int lastColumn;

  public IntraRefresh(int columns, int periodFrames) {
    this.columns = columns;
    this.periodFrames = periodFrames;
  }

  /** Moves on to the next frame. */
  public void advance(boolean intraFrame) {
    if (intraFrame) {
      framesSinceStart = 0;
      position = columns;
      firstColumn = 0;
      lastColumn = columns;
      return;
    }
    if (++framesSinceStart >= periodFrames) {
      framesSinceStart = 0;
      position = 0;
    }
    firstColumn = Math.round(position);
    position = Math.min(columns, position + Math.max(1, (columns - 1f) / periodFrames));
    lastColumn = Math.round(position);
    if (lastColumn >= columns - 1) {
      position = columns;
    }
  }

  /** Whether a refresh starts here, so that a player can join and the parameter sets are sent. */
  public boolean isRecoveryPoint() {
    return framesSinceStart == 0;
  }

  public boolean covers(int column) {
    return column >= firstColumn && column <= lastColumn;
  }
}
