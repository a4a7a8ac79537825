package dev.streamfit.media;

import dev.streamfit.picture.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.StringJoiner;

/** The times at which a track was found damaged. */
public final class DamageLog {
  private static final int MAX_TIMES_LISTED = 5;

  /** Errors that follow each other this closely are reported as one. */
  private static final long SAME_PLACE_US = Times.US_PER_SECOND;

  private final List<Long> listedUs = new ArrayList<>();
  private long latestUs;
  private int places;

  public void record(long timeUs) {
    if (places == 0 || Math.abs(timeUs - latestUs) > SAME_PLACE_US) {
      places++;
      if (listedUs.size() < MAX_TIMES_LISTED) {
        listedUs.add(timeUs);
      }
    }
    latestUs = timeUs;
  }

  public boolean isFound() {
    return places > 0;
  }

  /** A warning about {@code subject}, timed from {@code startUs}; empty if there is no damage. */
  public Optional<String> describe(String subject, long startUs) {
    if (places == 0) {
      return Optional.empty();
    }
    StringJoiner times = new StringJoiner(", ");
    for (long timeUs : listedUs) {
      double seconds = Times.seconds(Math.max(timeUs, startUs) - startUs);
      times.add(String.format(Locale.ROOT, "%.1f s", seconds));
    }
    String more =
        places > MAX_TIMES_LISTED ? " and at " + (places - MAX_TIMES_LISTED) + " later times" : "";
    return Optional.of(subject + " is damaged near " + times + more + "; the damage was concealed");
  }
}
